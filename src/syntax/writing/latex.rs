//! The rules as LaTeX that pdflatex sets with amsmath alone, over as many pages as they need.

use crate::model::{Protocol, Rule, State};

/// TeX holds a whole `align*` in memory, so a long list is several.
const ROWS_IN_A_BLOCK: usize = 500;
/// About how many characters fit into the line of an article.
const LINE_WIDTH: usize = 64;

/// Letters that LaTeX's default fonts have, or can put together.
const ACCENTED: &str = "ÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏÑÒÓÔÕÖØÙÚÛÜÝßàáâãäåæçèéêëìíîïñòóôõöøùúûüýÿ\
    ĀāĂăĆćĈĉĊċČčĎďĒēĔĕĖėĚěĜĝĞğĠġĤĥĨĩĪīĬĭİıĴĵĹĺĽľŁłŃńŇňŌōŎŏŐőŒœŔŕŘřŚśŜŝŞşŠšŢţŤťŨũŪūŬŭŮůŰűŴŵŶŷŸŹźŻżŽž";

/// Characters, each followed by what sets it in math mode.
const MATH: &str = r"α\alpha β\beta γ\gamma δ\delta ε\varepsilon ϵ\epsilon ζ\zeta η\eta θ\theta ϑ\vartheta ι\iota
    κ\kappa λ\lambda μ\mu µ\mu ν\nu ξ\xi οo π\pi ρ\rho ς\varsigma σ\sigma τ\tau υ\upsilon φ\varphi ϕ\phi χ\chi ψ\psi
    ω\omega ΑA ΒB Γ\Gamma Δ\Delta ΕE ΖZ ΗH Θ\Theta ΙI ΚK Λ\Lambda ΜM ΝN Ξ\Xi ΟO Π\Pi ΡP Σ\Sigma ΤT Υ\Upsilon Φ\Phi ΧX
    Ψ\Psi Ω\Omega ⊤\top ⊥\bot ∅\emptyset ∞\infty −- ±\pm ∓\mp ×\times ÷\div ·\cdot ⋅\cdot ∗\ast ⋆\star ∘\circ •\bullet
    ⊕\oplus ⊖\ominus ⊗\otimes ⊙\odot ¬\neg ∧\wedge ∨\vee ∀\forall ∃\exists ∈\in ∉\notin ∩\cap ∪\cup ⊂\subset ⊃\supset
    ⊆\subseteq ⊇\supseteq ≤\leq ≥\geq ≠\neq ≡\equiv ≈\approx ∼\sim ←\leftarrow →\rightarrow ↑\uparrow ↓\downarrow
    ↔\leftrightarrow ↦\mapsto ⇐\Leftarrow ⇒\Rightarrow ⇔\Leftrightarrow ⟨\langle ⟩\rangle ⌊\lfloor ⌋\rfloor ⌈\lceil
    ⌉\rceil ∂\partial ∇\nabla ∆\Delta △\triangle ◇\diamond ℓ\ell ℵ\aleph †\dagger ‡\ddagger ♠\spadesuit ♣\clubsuit
    ♡\heartsuit ♢\diamondsuit ♭\flat ♯\sharp …\ldots °{}^\circ ′{}' ″{}'' ⁰{}^0 ¹{}^1 ²{}^2 ³{}^3 ⁴{}^4 ⁵{}^5 ⁶{}^6
    ⁷{}^7 ⁸{}^8 ⁹{}^9 ⁺{}^+ ⁻{}^- ₀{}_0 ₁{}_1 ₂{}_2 ₃{}_3 ₄{}_4 ₅{}_5 ₆{}_6 ₇{}_7 ₈{}_8 ₉{}_9 ₊{}_+ ₋{}_-";

/// What sets the character in text mode, if anything does.
fn glyph(c: char) -> Option<String> {
    Some(match c {
        '\\' => r"\textbackslash{}".into(),
        '~' => r"\textasciitilde{}".into(),
        '^' => r"\textasciicircum{}".into(),
        '<' => r"\textless{}".into(),
        '>' => r"\textgreater{}".into(),
        '|' => r"\textbar{}".into(),
        '"' => r"\texttt{\char34}".into(),
        // After `!` or `?`, this would turn into a Spanish mark.
        '`' => "{}`".into(),
        '{' | '}' | '$' | '&' | '%' | '#' | '_' => format!("\\{c}"),
        _ if c.is_control() => " ".into(),
        _ if c.is_ascii() || ACCENTED.contains(c) || "–—‘’“”".contains(c) => c.into(),
        _ => format!("\\ensuremath{{{}}}", MATH.split_whitespace().find_map(|entry| entry.strip_prefix(c))?),
    })
}

/// A character without a glyph stands as its code point, so that different names stay different.
pub(crate) fn escaped(text: &str) -> String {
    let set = |c: char| glyph(c).unwrap_or_else(|| format!("\\texttt{{[U+{:04X}]}}", c as u32));
    text.chars().map(set).collect::<String>().replace("--", "-{}-{}")
}

/// For math mode.
pub(crate) fn sign(c: char) -> String {
    let command = MATH.split_whitespace().find_map(|entry| entry.strip_prefix(c));
    command.map_or_else(|| text(&c.to_string()), |command| format!("{command} "))
}

fn text(name: &str) -> String {
    format!("\\text{{{}}}", escaped(name))
}

fn width(name: &str) -> usize {
    name.chars().map(|c| if c.is_ascii() || glyph(c).is_some() { 1 } else { "[U+0000]".len() }).sum()
}

/// Whether some name holds a character that stands as its code point.
pub fn lacks_glyphs(protocol: &Protocol) -> bool {
    let states = protocol.states.iter().map(|state| state.name.as_str());
    let mut names = states.chain(protocol.rules.iter().filter_map(|rule| rule.name.as_deref()));
    names.any(|name| name.chars().any(|c| !c.is_ascii() && glyph(c).is_none()))
}

pub fn write(protocol: &Protocol) -> String {
    let names: Vec<_> = protocol.states.iter().map(|state| (text(&state.name), width(&state.name))).collect();
    let side =
        |states: &[State], gap: &str| states.iter().map(|it| &*names[it.index()].0).collect::<Vec<_>>().join(gap);
    let side_width = |states: &[State]| states.iter().map(|state| names[state.index()].1 + 1).sum::<usize>();
    let widest = |column: &dyn Fn(&Rule) -> usize| protocol.rules.iter().map(column).max().unwrap_or(0);
    let columns = widest(&|rule| side_width(&rule.left))
        + widest(&|rule| side_width(&rule.right))
        + widest(&|rule| rule.name.as_deref().map_or(0, |name| width(name) + 4));

    let aligned = |rules: &[Rule]| {
        let row = |rule: &Rule| {
            let label = rule.name.as_ref().map_or(String::new(), |name| format!(" && {}", text(name)));
            format!("  {} &\\mapsto {}{label}", side(&rule.left, ", "), side(&rule.right, ", "))
        };
        format!("\\begin{{align*}}\n{}\n\\end{{align*}}\n", rules.iter().map(row).collect::<Vec<_>>().join(" \\\\\n"))
    };
    let paragraph = |rule: &Rule| {
        let label = rule.name.as_ref().map_or(String::new(), |name| format!(" \\quad ${}$", text(name)));
        let [left, right] = [&rule.left, &rule.right].map(|states| side(states, ",\\allowbreak\n    "));
        format!("  \\hangindent=2em ${left} \\mapsto {right}${label}\\par\n")
    };
    let body = if protocol.rules.is_empty() {
        "\\begin{align*}\n  \\emptyset\n\\end{align*}\n".into()
    } else if columns <= LINE_WIDTH {
        protocol.rules.chunks(ROWS_IN_A_BLOCK).map(aligned).collect()
    } else {
        // Aligned rows cannot break, and these would run off the page.
        format!(
            "\\begin{{flushleft}}\n{}\\end{{flushleft}}\n",
            protocol.rules.iter().map(paragraph).collect::<String>()
        )
    };
    format!("% Needs \\usepackage{{amsmath}}.\n\\begingroup\\allowdisplaybreaks\n{body}\\endgroup\n")
}
