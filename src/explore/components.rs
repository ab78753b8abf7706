//! Strongly connected components, by Tarjan's algorithm without recursion.

use super::Graph;

pub struct Components {
    /// The component of each node. An edge never leads to a component with a higher number.
    pub of: Vec<u32>,
    /// All nodes, component by component.
    pub order: Vec<u32>,
    pub count: usize,
}

/// One mark serves three ends: 0 for unvisited, the low link while on the stack, and from `DONE` down the component.
const DONE: u32 = u32::MAX;

#[derive(Default)]
struct Search {
    marks: Vec<u32>,
    order: Vec<u32>,
    count: u32,
    visited: u32,
    stack: Vec<u32>,
    /// Each open node, with its number and how many of its edges are done.
    calls: Vec<(u32, u32, usize)>,
}

impl Components {
    pub fn new(graph: &Graph) -> Self {
        let mut search =
            Search { marks: vec![0; graph.nodes()], order: Vec::with_capacity(graph.nodes()), ..Search::default() };
        // Most edges lead to later nodes, so from the back the search stays shallow, and reads memory in order.
        for root in (0..graph.nodes() as u32).rev() {
            if search.marks[root as usize] == 0 {
                search.open(root);
                while search.advance(graph) {}
            }
        }
        search.marks.iter_mut().for_each(|mark| *mark = DONE - *mark);
        Self { of: search.marks, order: search.order, count: search.count as usize }
    }
}

impl Search {
    fn open(&mut self, node: u32) {
        self.visited += 1;
        self.marks[node as usize] = self.visited;
        self.stack.push(node);
        self.calls.push((node, self.visited, 0));
    }

    /// Opens a successor of the innermost node, or closes that node. Tells whether there was one.
    #[inline(never)]
    fn advance(&mut self, graph: &Graph) -> bool {
        let Some((node, number, done)) = self.calls.pop() else { return false };
        let mut low = self.marks[node as usize];
        for (passed, &next) in graph.successors(node)[done..].iter().enumerate() {
            if self.marks[next as usize] == 0 {
                self.marks[node as usize] = low;
                self.calls.push((node, number, done + passed));
                self.open(next);
                return true;
            }
            low = low.min(self.marks[next as usize]);
        }
        self.marks[node as usize] = low;
        if low == number {
            while let Some(member) = self.stack.pop() {
                self.marks[member as usize] = DONE - self.count;
                self.order.push(member);
                if member == node {
                    break;
                }
            }
            self.count += 1;
        }
        true
    }
}
