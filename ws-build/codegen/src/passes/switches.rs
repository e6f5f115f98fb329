//! Turns a tree or a chain of comparisons of one value with constants into one switch.

use crate::tuning::Threshold;
use std::collections::{BTreeMap, HashMap};

use crate::id::IdVec;
use crate::ir::{
    Block, BlockId, Case, Context, Edge, Exit, Function, Relation, Type, Types, Value,
};

const LEAST_TESTS: Threshold = Threshold::new(4, 2);
/// Any word compares rightly with a constant up to here.
const MOST_KEY: i64 = 1 << 60;

/// The ways out of a tree of tests, each with the fuel of the tests before it.
#[derive(Default)]
struct Leaves<'a> {
    /// By the first key of each range.
    ranges: BTreeMap<i64, (&'a Edge, u32)>,
    /// Single keys, which come before the ranges.
    keys: BTreeMap<i64, (&'a Edge, u32)>,
    tests: Vec<BlockId>,
}

pub fn run(function: &mut Function, context: &mut Context) -> bool {
    let edge_counts = function.edge_counts();
    let mut is_absorbed = function.blocks.table(false);
    let (mut types, mut has_changed) = (None, false);
    for root in function.blocks.ids() {
        let Some((key, ..)) = comparison(&function.blocks[root]).filter(|_| !is_absorbed[root])
        else {
            continue;
        };
        let leaves = Leaves::gather(function, root, key, &edge_counts);
        if leaves.tests.len() >= context.tuning.of(LEAST_TESTS)
            && types.get_or_insert_with(|| Types::new(function)).of(key) != Type::Double
        {
            leaves.tests.iter().for_each(|&test| is_absorbed[test] = true);
            let (cases, edges, fuel) = leaves.cases();
            let block = &mut function.blocks[root];
            (block.exit, block.operands, block.edges) =
                (Exit::Switch(cases.into()), vec![key], edges);
            block.fuel += fuel;
            has_changed = true;
        }
    }
    if has_changed {
        function.sort();
    }
    has_changed
}

/// The value that a block tests, how, and the edge for each outcome: `key < bound` or
/// `key == bound`, and otherwise.
fn comparison(block: &Block) -> Option<(Value, Relation, i64, [&Edge; 2])> {
    let (Exit::Branch(test), [taken, otherwise]) = (&block.exit, &block.edges[..]) else {
        return None;
    };
    let (key, bound, edges) = match (test.relation, block.operands[0], block.operands[1]) {
        (Relation::Less | Relation::Equal, key @ Value::Var(_), Value::Small(bound))
        | (Relation::Equal, Value::Small(bound), key @ Value::Var(_)) => {
            (key, bound, [taken, otherwise])
        }
        (Relation::Less, Value::Small(bound), key @ Value::Var(_)) => {
            (key, bound + 1, [otherwise, taken])
        }
        _ => return None,
    };
    (bound.abs() < MOST_KEY).then_some((key, test.relation, bound, edges))
}

impl<'a> Leaves<'a> {
    fn gather(
        function: &'a Function,
        root: BlockId,
        key: Value,
        edge_counts: &IdVec<BlockId, usize>,
    ) -> Self {
        let mut leaves = Self::default();
        let mut pending = vec![(root, i64::MIN..i64::MAX, 0)];
        while let Some((id, keys, fuel)) = pending.pop() {
            let Some((_, relation, bound, [taken, otherwise])) = comparison(&function.blocks[id])
            else {
                continue;
            };
            leaves.tests.push(id);
            let ways = if relation == Relation::Less {
                [
                    (taken, keys.start..keys.end.min(bound)),
                    (otherwise, keys.start.max(bound)..keys.end),
                ]
            } else {
                if keys.contains(&bound) {
                    leaves.keys.entry(bound).or_insert((taken, fuel + taken.fuel));
                }
                [(otherwise, keys), (taken, 0..0)]
            };
            for (edge, keys) in ways.into_iter().filter(|(_, keys)| !keys.is_empty()) {
                let next = &function.blocks[edge.target];
                let is_bare = edge_counts[edge.target] == 1
                    && next.insts.is_empty()
                    && next.params.is_empty();
                if is_bare && comparison(next).is_some_and(|(tested, ..)| tested == key) {
                    pending.push((edge.target, keys, fuel + edge.fuel + next.fuel));
                } else {
                    leaves.ranges.insert(keys.start, (edge, fuel + edge.fuel));
                }
            }
        }
        leaves
    }

    /// Gives the cases, their edges, and the fuel of the shortest search. A switch takes the same
    /// time for each case, and must never cost much more fuel than the interpreter would.
    fn cases(self) -> (Vec<Case>, Vec<Edge>, u32) {
        let mut starts = self.ranges.clone();
        for &key in self.keys.keys() {
            starts.extend(
                self.ranges.range(..=key + 1).next_back().map(|(_, &around)| (key + 1, around)),
            );
        }
        starts.extend(self.keys);
        let fuel = starts.values().map(|&(_, fuel)| fuel).min().unwrap_or(0);
        let (mut cases, mut edges, mut indices) = (Vec::<Case>::new(), Vec::new(), HashMap::new());
        for (start, (Edge { target, args, .. }, _)) in starts {
            let edge = *indices.entry((target, args)).or_insert_with(|| {
                edges.push(Edge::new(*target, args.clone()));
                edges.len() - 1
            });
            if cases.last().is_none_or(|last| last.edge != edge) {
                cases.push(Case { start, edge });
            }
        }
        (cases, edges, fuel)
    }
}
