//! The one colour of each state: cool if its output is true, and warm if it is false.

use crate::model::{Protocol, State};

const COOL: [u32; 6] = [215, 160, 265, 188, 125, 240];
const WARM: [u32; 6] = [26, 352, 46, 318, 8, 72];
/// Each shows on a light and on a dark page.
const LIGHTNESS: [u32; 3] = [48, 62, 38];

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
        false => nth_color(state.index()),
    }
}

/// For things without an output. Neighbours differ most.
pub fn nth_color(position: usize) -> String {
    shade(position.is_multiple_of(2), position / 2)
}

fn shade(is_cool: bool, rank: usize) -> String {
    let hues = if is_cool { COOL } else { WARM };
    format!("hsl({}, 68%, {}%)", hues[rank % hues.len()], LIGHTNESS[rank / hues.len() % LIGHTNESS.len()])
}

/// For `data-style`. The style sheet paints with this variable.
pub fn tone(protocol: &Protocol, state: State) -> String {
    format!("--tone: {};", color(protocol, state))
}
