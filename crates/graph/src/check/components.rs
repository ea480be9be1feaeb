//! The strongly connected components of a graph, found without recursion.

/// The number of each node's component, where `successor(node, n)` is the end of its n-th edge.
pub(crate) fn components(
    count: usize,
    successor: impl Fn(usize, usize) -> Option<usize>,
) -> Vec<usize> {
    const NONE: usize = usize::MAX;
    let (mut component, mut found_at, mut lowest) =
        (vec![NONE; count], vec![NONE; count], vec![0; count]);
    let (mut open, mut path, mut clock) = (Vec::new(), Vec::new(), 0);
    for root in 0..count {
        path.extend((found_at[root] == NONE).then_some((root, 0)));
        while let Some((node, edge)) = path.pop() {
            if edge == 0 {
                (found_at[node], lowest[node]) = (clock, clock);
                clock += 1;
                open.push(node);
            }
            if let Some(next) = successor(node, edge) {
                path.push((node, edge + 1));
                if found_at[next] == NONE {
                    path.push((next, 0));
                } else if component[next] == NONE {
                    lowest[node] = lowest[node].min(found_at[next]);
                }
            } else if lowest[node] == found_at[node] {
                while let Some(member) = open.pop_if(|member| found_at[*member] >= found_at[node]) {
                    component[member] = node;
                }
            } else if let Some(&(parent, _)) = path.last() {
                lowest[parent] = lowest[parent].min(lowest[node]);
            }
        }
    }
    component
}

#[cfg(test)]
mod tests {
    use super::components;

    #[test]
    fn nodes_share_a_component_when_each_reaches_the_other() {
        let edges: [&[usize]; 6] = [&[1], &[2, 3], &[0], &[4], &[3, 5], &[]];
        assert_eq!(components(6, |node, n| edges[node].get(n).copied()), [0, 0, 0, 3, 3, 5]);
    }

    #[test]
    fn a_long_ring_needs_no_stack() {
        let found = components(500_000, |node, n| (n == 0).then_some((node + 1) % 500_000));
        assert!(found.iter().all(|&component| component == 0));
    }
}
