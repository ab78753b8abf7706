//! The grammar of numbers that take more than one token: `0.05`, `.5` and `2e-3`.

use super::parser::Parser;
use super::tree::{Expr, Node, Operator};
use crate::syntax::text::diagnostic::{Parsed, Span};
use crate::syntax::text::lexer::{Kind, Sign};

/// The greatest power of ten in 64 bits.
const MOST_PLACES: i64 = 18;

impl Parser<'_> {
    /// A number with a decimal point or an exponent, if one stands here.
    pub(super) fn decimal(&mut self) -> Parsed<Option<Expr>> {
        let first = self.at;
        let start = self.here();
        let whole = match self.peek() {
            Kind::Number(whole) => {
                self.at += 1;
                whole
            }
            Kind::Sign(Sign::Dot) => 0,
            _ => return Ok(None),
        };
        let has_whole_part = self.at > first;
        let fraction = if self.touches() || !has_whole_part { self.decimal_places() } else { None };
        let exponent = if self.at > first { self.exponent() } else { None };
        if fraction.is_none() && exponent.is_none() {
            self.at = first;
            return Ok(None);
        }
        let node = exact(whole, fraction.unwrap_or_default(), exponent, self.since(start));
        let node =
            node.ok_or_else(|| self.since(start).error("This number has too many digits. Round it to 15 or fewer."))?;
        self.node(start, node).map(Some)
    }

    /// The number after a point, and how many digits it has.
    fn decimal_places(&mut self) -> Option<(i64, u32)> {
        let digits = self.ahead(1).span;
        let (Kind::Sign(Sign::Dot), Kind::Number(fraction)) = (self.peek(), self.ahead(1).kind) else { return None };
        (digits.start == self.here().end).then(|| {
            self.at += 2;
            (fraction, digits.end - digits.start)
        })
    }

    fn exponent(&mut self) -> Option<i64> {
        let Kind::Name(word) = self.peek() else { return None };
        let name = self.words.text(word);
        if !self.touches() || !self.words.rival_names.is_exponent(name, self.rivals) {
            return None;
        }
        if name.len() > 1 {
            self.at += 1;
            return Some(name[1..].parse().unwrap_or(i64::MAX));
        }
        let [letter, sign, digits] = [0, 1, 2].map(|distance| self.ahead(distance));
        let (Kind::Sign(kind @ (Sign::Plus | Sign::Minus)), Kind::Number(size)) = (sign.kind, digits.kind) else {
            return None;
        };
        (letter.span.end == sign.span.start && sign.span.end == digits.span.start).then(|| {
            self.at += 3;
            if kind == Sign::Minus { -size } else { size }
        })
    }
}

/// An exponent that leaves no decimal places gives a whole number, as in `1.5e3`. A power of ten past 64 bits becomes a
/// product, for which a rate has room.
fn exact(whole: i64, (fraction, places): (i64, u32), exponent: Option<i64>, span: Span) -> Option<Node> {
    let power = |exponent: i64| 10i64.checked_pow(exponent.try_into().ok()?);
    let digits = if whole == 0 { fraction } else { whole.checked_mul(power(places.into())?)?.checked_add(fraction)? };
    let scaled = |digits: i64, shift: i64| match shift {
        0.. => Some(Node::Number(digits.checked_mul(power(shift)?)?)),
        _ => Some(Node::Decimal { numerator: digits, denominator: power(shift.checked_neg()?)? }),
    };
    let shift = exponent.unwrap_or(0).checked_sub(places.into())?;
    scaled(digits, shift).or_else(|| {
        let part = shift.clamp(-MOST_PLACES, MOST_PLACES);
        let [first, second] = [scaled(digits, shift - part)?, scaled(1, part)?].map(|node| Expr { node, span });
        let product = Node::Arithmetic(Box::new(first), Box::new([(Operator::Times, second)]));
        Some(Node::Parentheses(Box::new([Expr { node: product, span }])))
    })
}
