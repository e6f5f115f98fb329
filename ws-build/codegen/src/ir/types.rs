//! The types of values. A variable's type follows from its definition alone, so no pass can leave
//! one stale.

use super::{BlockId, Function, Mode, Op, Relation, Test, Value, Var};
use crate::id::IdVec;

/// An integer fits a word if it is in `-2^WORD_BITS..2^WORD_BITS`.
pub const WORD_BITS: i64 = 62;

/// `Small` can stand for any of the others. They cannot stand for each other.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Type {
    /// An integer that fits a word.
    Small,
    /// Only its low 62 bits mean anything.
    Wrapped,
    /// Any integer.
    Any,
    /// An integer that fits two words. No pause or collection needs to know of it.
    Double,
}

impl Type {
    pub fn can_stand_for(self, wanted: Self) -> bool {
        self == wanted || self == Self::Small
    }

    /// The type in which values of these types are narrowed or compared.
    pub fn exact(types: impl IntoIterator<Item = Self>) -> Self {
        types.into_iter().fold(Self::Any, Self::max)
    }
}

#[derive(Clone, Default)]
pub struct Types(pub IdVec<Var, Type>);

impl Types {
    /// A parameter, a copy and a selection have the widest type of the values that reach them.
    pub fn new(function: &Function) -> Self {
        let mut types = Self(IdVec::filled(Type::Small, function.vars));
        let mut flows: Vec<(Value, Var)> = Vec::new();
        function.blocks[BlockId::ENTRY].params.iter().for_each(|&param| types.0[param] = Type::Any);
        for block in &function.blocks {
            for inst in &block.insts {
                match inst.op {
                    Op::Copy => flows.push((inst.args[0], inst.results[0])),
                    Op::Select(_) => {
                        flows.extend([2, 3].map(|at| (inst.args[at], inst.results[0])))
                    }
                    _ => inst.results.iter().for_each(|&var| types.0[var] = inst.op.result_type()),
                }
            }
            for edge in &block.edges {
                let params = &function.blocks[edge.target].params;
                flows.extend(edge.args.iter().copied().zip(params.iter().copied()));
            }
        }
        types.spread(flows);
        types
    }

    fn spread(&mut self, mut flows: Vec<(Value, Var)>) {
        flows.sort_unstable();
        let mut pending = flows.clone();
        while let Some((source, var)) = pending.pop() {
            if self.of(source) > self.0[var] {
                self.0[var] = self.of(source);
                let first = flows.partition_point(|flow| flow.0 < Value::Var(var));
                pending.extend(flows[first..].iter().take_while(|flow| flow.0 == Value::Var(var)));
            }
        }
    }

    pub fn of(&self, value: Value) -> Type {
        match value {
            Value::Var(var) => self.0[var],
            Value::Small(_) => Type::Small,
            Value::Large(_) => Type::Any,
        }
    }
}

impl Mode {
    pub fn operand_type(self) -> Type {
        match self {
            Self::Checked => Type::Any,
            Self::Small | Self::Natural => Type::Small,
            Self::Wrapping | Self::Mask => Type::Wrapped,
            Self::Double | Self::Unsigned => Type::Double,
        }
    }

    pub fn result_type(self) -> Type {
        match self {
            Self::Checked => Type::Any,
            Self::Small | Self::Natural | Self::Mask => Type::Small,
            Self::Wrapping => Type::Wrapped,
            Self::Double | Self::Unsigned => Type::Double,
        }
    }
}

impl Test {
    /// Whether the test can be made of operands of these types. `bound` is the right, if constant.
    pub fn takes(self, operands: [Type; 2], bound: Option<i64>) -> bool {
        let all_are = |wanted: Type| operands.iter().all(|own| own.can_stand_for(wanted));
        match (self.relation, self.is_direct) {
            (Relation::Equal | Relation::Less, false) => all_are(Type::Any),
            (Relation::Equal | Relation::Less, true) => {
                all_are(Type::Double) || (all_are(Type::Any) && operands.contains(&Type::Small))
            }
            (Relation::Within, true) if bound == Some(WORD_BITS) => all_are(Type::exact(operands)),
            (Relation::Within | Relation::WithinUnsigned, true) => match bound {
                Some(0..=60) => all_are(Type::exact(operands)),
                Some(61..=65) => all_are(Type::Double),
                _ => false,
            },
            (Relation::Fits(operator), true) => !operator.divides() && all_are(Type::Small),
            (Relation::AllowsDoubles | Relation::HasItems | Relation::HasFuel, true) => true,
            (_, false) => false,
        }
    }
}

impl Op {
    /// What each of its arguments must be able to stand for.
    pub fn operand_type(&self) -> Type {
        match self {
            Self::Arithmetic(_, mode) => mode.operand_type(),
            Self::Box => Type::Double,
            _ => Type::Any,
        }
    }

    /// Of its results, unless it only passes an argument on.
    pub fn result_type(&self) -> Type {
        match self {
            Self::Arithmetic(_, mode) => mode.result_type(),
            Self::Narrow | Self::TrySet(_) | Self::TapeGet | Self::TapeLeft => Type::Small,
            Self::Unbox | Self::Double(_) => Type::Double,
            Self::Wrap => Type::Wrapped,
            _ => Type::Any,
        }
    }
}
