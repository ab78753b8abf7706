//! Strongly connected components, by Tarjan's algorithm without recursion.

use super::Graph;

pub struct Components {
    /// The component of each node. An edge never leads to a component with a higher number.
    pub of: Vec<u32>,
    /// All nodes, component by component.
    pub order: Vec<u32>,
    pub count: usize,
}

impl Components {
    pub fn new(graph: &Graph) -> Self {
        // One mark serves three ends: 0 for unvisited, the low link while on the stack, and from `DONE` down the component.
        const DONE: u32 = u32::MAX;
        let mut marks = vec![0u32; graph.nodes()];
        let (mut order, mut count, mut visited) = (Vec::with_capacity(graph.nodes()), 0u32, 0u32);
        let (mut stack, mut calls) = (Vec::new(), Vec::new());
        for root in 0..graph.nodes() as u32 {
            let mut entering = (marks[root as usize] == 0).then_some(root);
            loop {
                if let Some(node) = entering.take() {
                    visited += 1;
                    marks[node as usize] = visited;
                    stack.push(node);
                    calls.push((node, visited, 0usize));
                }
                let Some((node, number, done)) = calls.last_mut() else { break };
                let (node, number) = (*node, *number);
                let mut low = marks[node as usize];
                for &next in &graph.successors(node)[*done..] {
                    if marks[next as usize] == 0 {
                        entering = Some(next);
                        break;
                    }
                    low = low.min(marks[next as usize]);
                    *done += 1;
                }
                marks[node as usize] = low;
                if entering.is_none() {
                    calls.pop();
                    if low == number {
                        while let Some(member) = stack.pop() {
                            marks[member as usize] = DONE - count;
                            order.push(member);
                            if member == node {
                                break;
                            }
                        }
                        count += 1;
                    }
                }
            }
        }
        marks.iter_mut().for_each(|mark| *mark = DONE - *mark);
        Self { of: marks, order, count: count as usize }
    }
}
