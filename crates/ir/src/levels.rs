//! The finite poset of data levels.

use cranelift_entity::{EntityRef, PrimaryMap, entity_impl};
use fixedbitset::FixedBitSet;
use petgraph::algo::{astar, kosaraju_scc, toposort};
use petgraph::graph::{DiGraph, NodeIndex};

/// A data level. Levels are numbered in the order of their declaration.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Level(u32);
entity_impl!(Level, "level");

/// For each level, its down-set or its up-set: the levels at or below it, or at or above it.
type Cones = PrimaryMap<Level, FixedBitSet>;

/// A finite poset of named levels, which need not be a lattice.
#[derive(Clone, Debug, Default)]
pub struct Levels {
    names: PrimaryMap<Level, String>,
    chains: Vec<Vec<Level>>,
    order: DiGraph<(), ()>,
    below: Cones,
    above: Cones,
    /// The number of levels at or below each level. Sorting by it gives a linear extension of the
    /// order.
    heights: PrimaryMap<Level, usize>,
    least: Option<Level>,
    pub(crate) greatest: Option<Level>,
}

impl Levels {
    /// Builds the poset whose order is the reflexive, transitive closure of the ascending `chains`.
    /// Level `i` is called `names[i]`.
    ///
    /// # Errors
    /// If the chains form a cycle, returns the levels on it, in order.
    pub fn new(names: Vec<String>, chains: Vec<Vec<Level>>) -> Result<Levels, Vec<Level>> {
        let mut order = DiGraph::new();
        for _ in &names {
            order.add_node(());
        }
        let steps = chains.iter().flat_map(|chain| chain.windows(2));
        let mut steps: Vec<_> = steps.map(|step| (step[0].0, step[1].0)).collect();
        steps.sort_unstable();
        steps.dedup();
        order.extend_with_edges(steps.into_iter().filter(|(low, high)| low != high));

        let mut sorted = toposort(&order, None).map_err(|_| cycle(&order))?;
        let below = closure(&order, &sorted, petgraph::Incoming);
        sorted.reverse();
        let above = closure(&order, &sorted, petgraph::Outgoing);
        let heights = below.values().map(|set| set.count_ones(..)).collect();
        let least = above.values().position(FixedBitSet::is_full).map(Level::new);
        let greatest = below.values().position(FixedBitSet::is_full).map(Level::new);
        Ok(Levels { names: names.into(), chains, order, below, above, heights, least, greatest })
    }

    /// Returns every level, in the order of declaration.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Level> + use<> {
        self.names.keys()
    }

    /// Returns the name of `level`.
    pub fn name(&self, level: Level) -> &str {
        &self.names[level]
    }

    /// Returns the level called `name`.
    pub fn find(&self, name: &str) -> Option<Level> {
        self.names.values().position(|known| known == name).map(Level::new)
    }

    /// Returns the ascending chains that declared the order.
    pub fn chains(&self) -> &[Vec<Level>] {
        &self.chains
    }

    /// Returns whether `low ⊑ high`.
    #[inline]
    pub fn is_below(&self, low: Level, high: Level) -> bool {
        self.below[high].contains(low.index())
    }

    /// Returns whether `observer` sees `level`, which means that `level` is at or below one of the
    /// observer's levels.
    pub fn is_visible(&self, level: Level, observer: &[Level]) -> bool {
        observer.iter().any(|&high| self.is_below(level, high))
    }

    /// Returns the levels at or below `level`, as a set of indices.
    pub fn below(&self, level: Level) -> &FixedBitSet {
        &self.below[level]
    }

    /// Returns the levels at or above `level`, as a set of indices.
    pub fn above(&self, level: Level) -> &FixedBitSet {
        &self.above[level]
    }

    /// Returns the level `⊥` that is below all others, if there is one.
    pub fn least(&self) -> Option<Level> {
        self.least
    }

    /// Returns the least upper bound of `a` and `b`, if they have one.
    pub fn join(&self, a: Level, b: Level) -> Option<Level> {
        bound(&self.above, a, b, |level| self.heights[level])
    }

    /// Returns the greatest lower bound of `a` and `b`, if they have one.
    pub fn meet(&self, a: Level, b: Level) -> Option<Level> {
        bound(&self.below, a, b, |level| std::cmp::Reverse(self.heights[level]))
    }

    /// Returns two levels that have no join, or `None` if all joins exist.
    pub fn missing_join(&self) -> Option<(Level, Level)> {
        self.missing_bound(petgraph::Outgoing, |a, b| self.join(a, b))
    }

    /// Returns two levels that have no meet, or `None` if all meets exist.
    pub(crate) fn missing_meet(&self) -> Option<(Level, Level)> {
        self.missing_bound(petgraph::Incoming, |a, b| self.meet(a, b))
    }

    /// Returns two levels for which `bound` fails. `direction` is outgoing for joins, and incoming
    /// for meets.
    fn missing_bound(
        &self,
        direction: petgraph::Direction,
        bound: impl Fn(Level, Level) -> Option<Level>,
    ) -> Option<(Level, Level)> {
        // A bounded finite poset is a lattice if every two covers of one element have a join
        // (Björner, Edelman and Ziegler, 1990), so not all pairs need to be tried. If there is no
        // least level, the minimal levels are treated as the covers of an imaginary one.
        let level = |node: NodeIndex| Level::new(node.index());
        let siblings = self
            .order
            .node_indices()
            .map(|low| self.order.neighbors_directed(low, direction).map(level));
        let ends = [petgraph::Outgoing, petgraph::Incoming]
            .map(|it| self.order.externals(it).map(level).collect());
        siblings.map(Vec::from_iter).chain(ends).find_map(|group: Vec<Level>| {
            let pairs = |(index, &a)| group[..index].iter().map(move |&b| (b.min(a), b.max(a)));
            group.iter().enumerate().flat_map(pairs).find(|&(a, b)| bound(a, b).is_none())
        })
    }

    /// Spells a set of levels as `{A, B}`.
    pub fn show(&self, levels: &[Level]) -> String {
        let names: Vec<_> = levels.iter().map(|&level| self.name(level)).collect();
        format!("{{{}}}", names.join(", "))
    }
}

/// Gives `level` another name, and leaves the order as it is.
pub fn rename_level(levels: &mut Levels, level: Level, name: String) {
    levels.names[level] = name;
}

/// Returns the level whose cone is the intersection of the cones of `a` and `b`. That is their join
/// if `cones` holds up-sets, and their meet if it holds down-sets.
fn bound<K: Ord>(
    cones: &Cones,
    a: Level,
    b: Level,
    distance: impl Fn(Level) -> K,
) -> Option<Level> {
    let (of_a, of_b) = (&cones[a], &cones[b]);
    if of_a.contains(b.index()) {
        return Some(b);
    }
    if of_b.contains(a.index()) {
        return Some(a);
    }
    let mut common = of_a.clone();
    common.intersect_with(of_b);
    let nearest = common.ones().map(Level::new).min_by_key(|&level| distance(level))?;
    (cones[nearest] == common).then_some(nearest)
}

/// Returns, for each node, the nodes that it reaches in `direction`. In `sorted`, each node must
/// come after its neighbours in that direction.
fn closure(order: &DiGraph<(), ()>, sorted: &[NodeIndex], direction: petgraph::Direction) -> Cones {
    let mut cones = vec![FixedBitSet::new(); sorted.len()];
    for &node in sorted {
        let mut cone = FixedBitSet::with_capacity(sorted.len());
        cone.insert(node.index());
        for neighbour in order.neighbors_directed(node, direction) {
            cone.union_with(&cones[neighbour.index()]);
        }
        cones[node.index()] = cone;
    }
    cones.into()
}

/// Returns a shortest cycle through the first level that lies on any cycle.
fn cycle(order: &DiGraph<(), ()>) -> Vec<Level> {
    let cyclic = kosaraju_scc(order).into_iter().filter(|component| component.len() > 1);
    let path = cyclic.flatten().min().and_then(|start| {
        astar(order, start, |node| order.contains_edge(node, start), |_| 1, |_| 0)
    });
    path.into_iter().flat_map(|(_, nodes)| nodes).map(|node| Level::new(node.index())).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn poset(count: u32, chains: &[&[u32]]) -> Result<Levels, Vec<Level>> {
        let chains = chains.iter().map(|chain| chain.iter().copied().map(Level).collect());
        Levels::new((0..count).map(|index| format!("l{index}")).collect(), chains.collect())
    }

    #[test]
    fn a_diamond_is_a_lattice() {
        let levels = poset(4, &[&[0, 1, 3], &[0, 2, 3]]).unwrap();
        assert!(levels.is_below(Level(0), Level(3)) && !levels.is_below(Level(1), Level(2)));
        assert_eq!(levels.join(Level(1), Level(2)), Some(Level(3)));
        assert_eq!(levels.meet(Level(1), Level(2)), Some(Level(0)));
        assert_eq!((levels.least(), levels.missing_join()), (Some(Level(0)), None));
    }

    #[test]
    fn two_minimal_upper_bounds_are_no_join() {
        let levels = poset(6, &[&[0, 1, 3, 5], &[0, 2, 4, 5], &[1, 4], &[2, 3]]).unwrap();
        assert_eq!(levels.missing_join(), Some((Level(1), Level(2))));
    }

    #[test]
    fn joins_are_checked_without_a_least_level() {
        assert_eq!(poset(3, &[&[0, 2], &[1, 2]]).unwrap().missing_join(), None);
        let bowtie = poset(5, &[&[0, 2, 4], &[0, 3, 4], &[1, 2], &[1, 3]]).unwrap();
        assert_eq!(bowtie.missing_join(), Some((Level(0), Level(1))));
    }

    #[test]
    fn a_cycle_is_listed_and_a_loop_is_none() {
        assert_eq!(poset(4, &[&[0, 1, 2, 3, 1]]).unwrap_err(), [Level(1), Level(2), Level(3)]);
        assert!(poset(1, &[&[0, 0]]).is_ok());
    }
}
