//! The one colour of each state: cool if its output is true, and warm if it is false.

use crate::model::{Protocol, State};
use crate::syntax::fields_of;

/// Hue, saturation and lightness. The first of each list follow Okabe and Ito's colours for colour-blind readers.
const COOL: [[u32; 3]; 6] = [[208, 85, 43], [200, 76, 62], [258, 52, 60], [168, 85, 33], [228, 55, 70], [186, 70, 46]];
const WARM: [[u32; 3]; 6] = [[22, 88, 48], [41, 92, 50], [328, 48, 60], [30, 50, 38], [8, 78, 68], [54, 62, 42]];
/// Further states take the same hues, lighter or darker. Each shows on a light and on a dark page.
const SHIFTS: [i32; 3] = [0, -12, 10];

/// Anything but a plain colour could make the page fetch something.
fn is_plain(color: &str) -> bool {
    let functions = ["rgb(", "rgba(", "hsl(", "hsla("];
    let inner = functions.iter().find_map(|function| color.strip_prefix(function)?.strip_suffix(')'));
    color.len() < 60 && inner.unwrap_or(color).chars().all(|c| c.is_ascii_alphanumeric() || "#,.% /".contains(c))
}

pub fn color(protocol: &Protocol, state: State) -> String {
    let info = &protocol.states[state.index()];
    if let Some(own) = info.color.as_ref().filter(|color| is_plain(color)) {
        return own.clone();
    }
    match protocol.claims_consensus() {
        true => {
            shade(info.output, protocol.states[..state.index()].iter().filter(|it| it.output == info.output).count())
        }
        false => by_role(protocol, state).unwrap_or_else(|| nth_color(state.index())),
    }
}

/// For agents with fields: cool if the first field is as in the first state, as a leader's role is, and otherwise warm.
fn by_role(protocol: &Protocol, state: State) -> Option<String> {
    let (role, _) = protocol.states[0].name.split_inclusive(',').next().zip(fields_of(&protocol.states[0].name))?;
    let is_first = |name: &str| name.starts_with(role);
    let is_cool = is_first(protocol.name(state));
    Some(shade(is_cool, protocol.states[..state.index()].iter().filter(|it| is_first(&it.name) == is_cool).count()))
}

/// For things without an output. Neighbours differ most.
pub fn nth_color(position: usize) -> String {
    shade(position.is_multiple_of(2), position / 2)
}

fn shade(is_cool: bool, rank: usize) -> String {
    let tones = if is_cool { COOL } else { WARM };
    let [hue, saturation, lightness] = tones[rank % tones.len()];
    format!(
        "hsl({hue}, {saturation}%, {}%)",
        lightness.saturating_add_signed(SHIFTS[rank / tones.len() % SHIFTS.len()])
    )
}

/// For `data-style`. The style sheet paints with this variable.
pub fn tone(protocol: &Protocol, state: State) -> String {
    format!("--tone: {};", color(protocol, state))
}
