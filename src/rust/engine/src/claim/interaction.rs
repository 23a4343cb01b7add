//! The contrasts of a table that no effects of arms and levels alone could give.

/// As few as span them all, for groups with these arms and levels.
///
/// A group joins its arm to its level. Each one that closes a loop of such joins gives a contrast,
/// whose signs alternate round that loop.
pub fn contrasts(groups: &[(usize, usize)]) -> Vec<Vec<f64>> {
    let first_level = groups.iter().map(|group| group.0 + 1).max().unwrap_or(0);
    let nodes = first_level + groups.iter().map(|group| group.1 + 1).max().unwrap_or(0);
    // For each arm and level, the root of its tree and the signed groups on the way there.
    let mut trees: Vec<_> = (0..nodes).map(|node| (node, vec![0.0; groups.len()])).collect();
    let mut found = Vec::new();
    for (group, &(arm, level)) in groups.iter().enumerate() {
        let ((root, to_arm), (other, to_level)) = (&trees[arm], &trees[first_level + level]);
        let mut way: Vec<f64> = to_arm.iter().zip(to_level).map(|(a, b)| a - b).collect();
        way[group] = 1.0;
        let (root, other) = (*root, *other);
        if root == other {
            found.push(way);
            continue;
        }
        for (own, path) in trees.iter_mut().filter(|tree| tree.0 == other) {
            *own = root;
            path.iter_mut().zip(&way).for_each(|(sign, more)| *sign += more);
        }
    }
    found
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_square_has_one_and_a_ring_of_six_groups_has_one() {
        assert_eq!(contrasts(&[(0, 0), (1, 0), (0, 1), (1, 1)]), [[1.0, -1.0, -1.0, 1.0]]);
        let ring = [(0, 0), (1, 0), (1, 1), (2, 1), (0, 2), (2, 2)];
        assert_eq!(contrasts(&ring), [[1.0, -1.0, 1.0, -1.0, -1.0, 1.0]]);
        assert!(contrasts(&ring[..5]).is_empty());
    }
}
