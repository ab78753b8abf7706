//! Sorting that is compiled once. The library's sort is compiled anew for each type and each comparison, which made up a tenth
//! of the page's download. Only the few sorts in inner loops still use it.

use std::cmp::Ordering;

/// Up to so many items are sorted by insertion, which needs no memory.
const FEW: usize = 12;

/// Each of these is stable.
pub(crate) trait Order<T> {
    fn order_by(&mut self, compare: impl FnMut(&T, &T) -> Ordering);

    fn order_by_key<K: Ord>(&mut self, mut key: impl FnMut(&T) -> K) {
        self.order_by(|a, b| key(a).cmp(&key(b)));
    }

    fn order(&mut self)
    where
        T: Ord,
    {
        self.order_by(T::cmp);
    }
}

impl<T> Order<T> for [T] {
    fn order_by(&mut self, compare: impl FnMut(&T, &T) -> Ordering) {
        sort(self.len(), &mut Compared(self, compare));
    }
}

trait Positions {
    fn compare(&mut self, a: usize, b: usize) -> Ordering;
    fn swap(&mut self, a: usize, b: usize);
}

struct Compared<'a, T, F>(&'a mut [T], F);

impl<T, F: FnMut(&T, &T) -> Ordering> Positions for Compared<'_, T, F> {
    fn compare(&mut self, a: usize, b: usize) -> Ordering {
        (self.1)(&self.0[a], &self.0[b])
    }

    fn swap(&mut self, a: usize, b: usize) {
        self.0.swap(a, b);
    }
}

#[inline(never)]
fn sort(length: usize, items: &mut dyn Positions) {
    if length <= FEW {
        for next in 1..length {
            for at in (1..=next).rev() {
                if items.compare(at - 1, at).is_le() {
                    break;
                }
                items.swap(at - 1, at);
            }
        }
        return;
    }
    let mut sources: Vec<usize> = (0..length).collect();
    sources.sort_by(|&a, &b| items.compare(a, b));
    // Goes round each cycle of the permutation once.
    for start in 0..length {
        let mut at = start;
        while sources[at] != start {
            items.swap(at, sources[at]);
            at = std::mem::replace(&mut sources[at], at);
        }
        sources[at] = at;
    }
}

#[cfg(test)]
mod tests {
    use super::Order;

    #[test]
    fn it_sorts_as_the_library_does() {
        for length in 0..200u32 {
            let mut items: Vec<_> = (0..length).map(|at| (at.wrapping_mul(2_654_435_761 + length) >> 28, at)).collect();
            let mut expected = items.clone();
            expected.sort_by_key(|item| item.0);
            items.order_by_key(|item| item.0);
            assert_eq!(items, expected);
        }
    }
}
