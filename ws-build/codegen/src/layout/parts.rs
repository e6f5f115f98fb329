//! Cuts a large function into parts: rustc's time grows faster than a function does, a frame must
//! fit the native stack, and a part has only so many numbers for its points.

use std::collections::HashMap;

use super::code::{Action, Cause, Expr, Statement};
use super::graph::{Exit, Graph, Node, NodeId};
use super::size::Size;
use super::tree::{Point, PointId, Role, Table, TableId};
use crate::id::{Id, IdVec};
use crate::ir::{Case, Site, Var};
use crate::tuning::{Threshold, Tuning};

/// A switch of more cases than this is a table, if they are close together.
const MOST_MATCHED: Threshold = Threshold::new(32, 2);
/// A look-up, or the poll before one, of up to this many statements is copied to each part.
const MOST_COPIED: usize = 8;

/// A function, and how it is divided.
pub struct Cut {
    pub graph: Graph,
    /// For each node, the variables that it needs from before it.
    pub inputs: IdVec<NodeId, Vec<Var>>,
    pub parts: Vec<Vec<NodeId>>,
    /// The point of each node that another part or a table leads to.
    pub entrances: IdVec<NodeId, Option<PointId>>,
}

/// Splits each node that would fill more than half a part, as parts are made of whole nodes.
/// A stop stays in one node with its mark. Says whether any was split.
pub fn shorten_nodes(graph: &mut Graph, most: Size) -> bool {
    let count = graph.nodes.len();
    for id in graph.nodes.ids() {
        let (mut tail, mut is_before_mark) = (Size::default(), false);
        for index in (1..graph.nodes[id].statements.len()).rev() {
            let (rest, node) = (graph.nodes.next_id(), &mut graph.nodes[id]);
            let statement = &node.statements[index];
            tail = tail + Size::of_statement(statement);
            // A breath that shares the point of a call stays with that call's mark.
            let shares_point =
                matches!(statement.action, Action::Stop(Cause::Breath, _)) && !is_before_mark;
            is_before_mark = match statement.action {
                Action::Mark(_) => true,
                Action::Stop(..) => false,
                _ => is_before_mark,
            };
            let follows_mark = statement.is_resumption() || shares_point;
            if !tail.fits(most.halved()) && !is_before_mark && !follows_mark {
                let statements = node.statements.split_off(index);
                let (exit, targets) = (
                    std::mem::take(&mut node.exit),
                    std::mem::replace(&mut node.targets, vec![rest]),
                );
                graph.nodes.push(Node { label: None, statements, exit, targets });
                tail = Size::default();
            }
        }
    }
    let has_split = graph.nodes.len() > count;
    if has_split {
        graph.sort();
    }
    has_split
}

pub struct Cutter<'a> {
    pub most: Size,
    pub tuning: Tuning,
    pub points: &'a mut IdVec<PointId, Point>,
    pub tables: &'a mut IdVec<TableId, Table>,
    /// The variable that holds the state to run.
    pub from: Var,
}

impl Cutter<'_> {
    pub fn cut(mut self, graph: Graph, inputs: IdVec<NodeId, Vec<Var>>) -> Cut {
        let sizes: IdVec<NodeId, Size> = graph
            .nodes
            .iter()
            .zip(&inputs)
            .map(|(node, inputs)| size_with_entrance(node, inputs))
            .collect();
        let is_whole = graph
            .nodes
            .iter()
            .map(Size::of_node)
            .fold(Size::default(), |all, one| all + one)
            .fits(self.most);
        let parts = if is_whole {
            vec![graph.nodes.ids().collect()]
        } else {
            divide(&graph, &sizes, self.most)
        };
        let mut cut = Cut { entrances: graph.nodes.table(None), graph, inputs, parts };
        cut.graph.nodes.ids().for_each(|id| self.make_table(&mut cut, id));
        if !is_whole {
            (0..cut.parts.len()).for_each(|part| self.copy_look_ups(&mut cut, part, &sizes));
            self.open_entrances(&mut cut);
        }
        cut
    }

    fn entrance(&mut self, cut: &mut Cut, id: NodeId) -> PointId {
        let role = Role::State(cut.graph.nodes[id].label);
        *cut.entrances[id]
            .get_or_insert_with(|| self.points.push(Point::new(role, Site::default())))
    }

    /// Turns a large switch that passes no values into a look-up of the next state.
    fn make_table(&mut self, cut: &mut Cut, id: NodeId) {
        let node = &cut.graph.nodes[id];
        let Exit::Switch(key, cases) = &node.exit else { return };
        if cases.len() <= self.tuning.of(MOST_MATCHED)
            || node.targets.iter().any(|&target| !cut.inputs[target].is_empty())
        {
            return;
        }
        let (first, last) = (cases[1].start - 1, cases[cases.len() - 1].start);
        if last - first >= 16 * cases.len() as i64 {
            return;
        }
        let case_of = |key: i64| cases[cases.partition_point(|case: &Case| case.start <= key) - 1];
        let targets: Vec<NodeId> =
            (first..=last).map(|key| node.targets[case_of(key).edge]).collect();
        let key: Expr = key.clone();
        let states = targets.into_iter().map(|target| self.entrance(cut, target)).collect();
        let table = self.tables.push(Table { first, states });
        let node = &mut cut.graph.nodes[id];
        node.statements.push(Statement::new(Action::LookUp(table), vec![key], [self.from]));
        (node.exit, node.targets) = (Exit::Dispatch(None), Vec::new());
    }

    /// Gives a part its own copy of each look-up that it jumps to, and of the poll before it, as
    /// far as it has points to spare. A return through a table then changes parts once at most.
    fn copy_look_ups(&mut self, cut: &mut Cut, part: usize, sizes: &IdVec<NodeId, Size>) {
        let own = cut.parts[part][0]..=cut.parts[part][cut.parts[part].len() - 1];
        let mut points: usize = cut.parts[part].iter().map(|&id| sizes[id].points).sum();
        let mut copies: HashMap<NodeId, NodeId> = HashMap::new();
        let mut next = 0;
        while let Some(&id) = cut.parts[part].get(next) {
            next += 1;
            for index in 0..cut.graph.nodes[id].targets.len() {
                let target = cut.graph.nodes[id].targets[index];
                let Some(size) = sizes
                    .get(target)
                    .filter(|_| !own.contains(&target) && leads_to_look_up(&cut.graph, target))
                else {
                    continue;
                };
                let has_room =
                    points + size.points <= self.most.points && copies.len() < MOST_COPIED;
                if has_room && !copies.contains_key(&target) {
                    points += size.points;
                    copies.insert(target, self.copy_node(cut, part, target));
                }
                cut.graph.nodes[id].targets[index] = copies.get(&target).copied().unwrap_or(target);
            }
        }
    }

    fn copy_node(&mut self, cut: &mut Cut, part: usize, original: NodeId) -> NodeId {
        let mut node = cut.graph.nodes[original].clone();
        let mut renewed: HashMap<PointId, PointId> = HashMap::new();
        for statement in &mut node.statements {
            if let Action::Stop(_, point) | Action::Mark(point) = &mut statement.action {
                *point = *renewed
                    .entry(*point)
                    .or_insert_with(|| self.points.push(self.points[*point].clone()));
            }
        }
        cut.inputs.push(cut.inputs[original].clone());
        cut.entrances.push(None);
        cut.parts[part].push(cut.graph.nodes.next_id());
        cut.graph.nodes.push(node)
    }

    fn open_entrances(&mut self, cut: &mut Cut) {
        let mut part_of = cut.graph.nodes.table(0);
        for (index, part) in cut.parts.iter().enumerate() {
            part.iter().for_each(|&id| part_of[id] = index);
        }
        for id in cut.graph.nodes.ids() {
            for target in cut.graph.nodes[id].targets.clone() {
                if part_of[target] != part_of[id] {
                    self.entrance(cut, target);
                }
            }
        }
    }
}

/// An entrance that restores values is a state of its own. Any node may also leave for another.
fn size_with_entrance(node: &Node, inputs: &[Var]) -> Size {
    let passing =
        Size { cost: 0, frame_bytes: 8 * inputs.len(), points: usize::from(!inputs.is_empty()) };
    Size::of_node(node) + passing
}

fn leads_to_look_up(graph: &Graph, id: NodeId) -> bool {
    let is_short = |node: &Node| node.statements.len() <= MOST_COPIED;
    let is_look_up = |node: &Node| is_short(node) && matches!(node.exit, Exit::Dispatch(None));
    let node = &graph.nodes[id];
    let leads_to_one = matches!(node.exit, Exit::Jump)
        && is_short(node)
        && is_look_up(&graph.nodes[node.targets[0]]);
    id != NodeId::ENTRY && (is_look_up(node) || leads_to_one)
}

/// Cuts where the fewest loops are split, and then where the fewest jumps and branches are.
fn divide(graph: &Graph, sizes: &IdVec<NodeId, Size>, most: Size) -> Vec<Vec<NodeId>> {
    let count = graph.nodes.len();
    let [mut loops_split, mut jumps_split] = [(); 2].map(|()| vec![0_isize; count + 1]);
    for (id, node) in graph.nodes.enumerated() {
        for &target in &node.targets {
            let split = match node.exit {
                _ if target < id => &mut loops_split,
                Exit::Switch(..) => continue,
                _ => &mut jumps_split,
            };
            split[target.min(id).index() + 1] += 1;
            split[target.max(id).index() + 1] -= 1;
        }
    }
    for split in [&mut loops_split, &mut jumps_split] {
        (1..count).for_each(|index| split[index] += split[index - 1]);
    }

    let (mut parts, mut start) = (Vec::new(), 0);
    while start < count {
        let mut total = Size::default();
        let has_room = |size: &&Size| {
            total = total + **size;
            total.fits(most)
        };
        let mut end = start + sizes.iter().skip(start).take_while(has_room).count().max(1);
        if end < count {
            let candidates = (start + (end - start).div_ceil(2)..=end).rev();
            end = candidates.min_by_key(|&cut| (loops_split[cut], jumps_split[cut])).unwrap_or(end);
        }
        parts.push((start..end).map(NodeId::new).collect());
        start = end;
    }
    parts
}
