//! Guesses which values need two words: those that meet a long constant, and products that are
//! reduced at once. Nothing is proved here.

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use super::holder::{Holder, flows};
use super::region::{Region, Role, Roles};
use crate::ir::{Block, Constants, FixedCells, Function, Inst, Mode, Op, Operator, Value, Var};

/// The product of two remainders by less than this fits a word.
const LEAST_LONG_MODULUS: i64 = 1 << 31;
/// A product may pass through this many sums before it is reduced.
const MOST_SUMS: usize = 2;

/// The holders whose values are likely to be longer than a word.
#[derive(Default)]
pub struct Doubles(HashSet<Holder>);

impl Doubles {
    pub fn of(region: &Region, function: &Function) -> Self {
        let links = all_links(region, function);
        let operations = region.insts().map(|inst| (&inst.args[..], &inst.results[..]));
        let tests = region.blocks().map(|block| (&block.operands[..], &[][..]));
        let mut doubles = Self::default();
        for (args, results) in operations.chain(tests).filter(|(args, _)| has_long_constant(args)) {
            doubles.0.extend(args.iter().copied().filter_map(Holder::of));
            doubles.0.extend(results.iter().copied().map(Holder::Var));
        }
        let products = reduced_products(region.insts()).into_iter().map(Holder::Var);
        if region.latch.is_some() {
            // Factors are nearly always small. If these are not, a wider copy serves.
            doubles.spread(&links);
            doubles.0.extend(products);
        } else {
            doubles.0.extend(products);
            doubles.spread(&links);
        }
        doubles
    }

    /// The guess for a second copy of a loop, if there is a sign that this one may be too narrow.
    ///
    /// One is a remainder by a variable, in a loop that already has values of two words: the modulus
    /// may be long too. The other is a value that is multiplied anew in each round, in a program that
    /// `expects_doubles`. That is how Whitespace does a rotation, a power or an exclusive or.
    pub fn wider(
        &self,
        region: &Region,
        function: &Function,
        expects_doubles: bool,
    ) -> Option<Self> {
        region.latch?;
        let links = all_links(region, function);
        let results = |wanted: fn(&Inst) -> bool| {
            region.insts().filter(move |inst| wanted(inst)).map(|inst| Holder::Var(inst.results[0]))
        };
        let mut wider = Self(self.0.clone());
        if !self.is_empty() {
            wider.0.extend(results(|inst| {
                operator(inst) == Some(Operator::Mod) && inst.args[1].var().is_some()
            }));
        }
        if expects_doubles {
            let products = results(|inst| operator(inst) == Some(Operator::Mul));
            wider.0.extend(products.filter(|&product| feeds_itself(product, &links)));
        }
        if wider.0.len() == self.0.len() {
            return None;
        }
        wider.spread(&links);
        Some(wider)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn contains(&self, holder: Holder) -> bool {
        self.0.contains(&holder)
    }

    fn spread(&mut self, links: &[[Holder; 2]]) {
        let mut count = 0;
        while std::mem::replace(&mut count, self.0.len()) < self.0.len() {
            for link in links {
                if link.iter().any(|holder| self.0.contains(holder)) {
                    self.0.extend(link);
                }
            }
        }
    }
}

/// The stretches of a block that only compute and read, and that have several operations on values
/// which are likely to be long.
pub fn double_stretches(
    block: &Block,
    constants: &Constants,
    fixed: FixedCells,
) -> Vec<Range<usize>> {
    let roles = Roles { constants, fixed };
    let changes_nothing =
        |inst: &Inst| matches!(roles.of(inst), Role::Computes | Role::ReadsFixed | Role::Reads);
    let (mut stretches, mut start) = (Vec::new(), 0);
    for run in block.insts.split(|inst| !changes_nothing(inst)) {
        let checked = || (start..).zip(run).filter(|(_, inst)| operator(inst).is_some());
        let with_constants = checked().filter(|(_, inst)| has_long_constant(&inst.args));
        let seeds =
            with_constants.map(|(_, inst)| inst.results[0]).chain(reduced_products(run.iter()));
        let mut doubles = Doubles(seeds.map(Holder::Var).collect());
        if !doubles.0.is_empty() {
            doubles.spread(&links(run.iter()));
            let mut long =
                checked().filter(|(_, inst)| doubles.contains(Holder::Var(inst.results[0])));
            stretches.extend(long.next().zip(long.last()).map(|(first, last)| first.0..last.0 + 1));
        }
        start += run.len() + 1;
    }
    stretches
}

fn feeds_itself(holder: Holder, links: &[[Holder; 2]]) -> bool {
    let (mut fed, mut pending) = (HashSet::new(), vec![holder]);
    while let Some(source) = pending.pop() {
        let targets = links.iter().filter(|link| link[0] == source).map(|link| link[1]);
        pending.extend(targets.filter(|&target| fed.insert(target)));
    }
    fed.contains(&holder)
}

/// The [`links`] of a region, and those along its edges.
fn all_links(region: &Region, function: &Function) -> Vec<[Holder; 2]> {
    let passed = flows(region, function).filter_map(|(arg, param)| Some([Holder::of(arg)?, param]));
    links(region.insts()).into_iter().chain(passed).collect()
}

/// The pairs of holders between which these instructions pass a value, or compute one. The
/// source comes first.
fn links<'a>(insts: impl Iterator<Item = &'a Inst>) -> Vec<[Holder; 2]> {
    let mut links = Vec::new();
    for inst in insts {
        let cell = inst.constant_address().map(Holder::Cell);
        let result = inst.results.first().copied().map(Holder::Var);
        let (sources, target) = match inst.op {
            Op::Copy | Op::Arithmetic(_, Mode::Checked) => (&inst.args[..], result),
            Op::Select(_) => (&inst.args[2..], result),
            Op::Set { .. } => (&inst.args[1..], cell),
            Op::Get { .. } => {
                links.extend(cell.zip(result).map(<[Holder; 2]>::from));
                continue;
            }
            _ => continue,
        };
        links.extend(sources.iter().filter_map(|&source| Some([Holder::of(source)?, target?])));
    }
    links
}

/// The products that are divided by what may be too long for them to fit a word.
fn reduced_products<'a>(insts: impl Iterator<Item = &'a Inst>) -> Vec<Var> {
    // For each value that is a sum of products: those, each with the number of sums since.
    let mut terms: HashMap<Value, Vec<(Var, usize)>> = HashMap::new();
    let mut reduced = Vec::new();
    for inst in insts {
        let Some(operator) = operator(inst) else { continue };
        let terms_of = |arg: &Value| terms.get(arg).into_iter().flatten().copied();
        let own = match operator {
            Operator::Mul => vec![(inst.results[0], 0)],
            Operator::Add | Operator::Sub => {
                let passed = inst.args.iter().flat_map(terms_of);
                passed
                    .map(|(product, sums)| (product, sums + 1))
                    .filter(|own| own.1 <= MOST_SUMS)
                    .collect()
            }
            Operator::Div | Operator::Mod => {
                if !matches!(inst.args[1], Value::Small(..LEAST_LONG_MODULUS)) {
                    reduced.extend(terms_of(&inst.args[0]).map(|(product, _)| product));
                }
                continue;
            }
        };
        terms.insert(Value::Var(inst.results[0]), own);
    }
    reduced
}

/// That of arithmetic which has checks.
fn operator(inst: &Inst) -> Option<Operator> {
    if let Op::Arithmetic(operator, Mode::Checked) = inst.op { Some(operator) } else { None }
}

fn has_long_constant(values: &[Value]) -> bool {
    values.iter().any(|value| matches!(value, Value::Large(_)))
}
