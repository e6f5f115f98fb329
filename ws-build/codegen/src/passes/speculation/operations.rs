//! Copies each instruction as one with no checks, behind tests of what that supposes.

use super::bounds::Bounds;
use super::copier::{Copier, Outcome, Setback};
use super::counters::{BITS_AT_START, BITS_IN_STRIP};
use super::holder::Holder;
use super::region::Role;
use crate::analysis::Interval;
use crate::ir::{Attempt, Inst, Mode, Op, Operator, Relation, Test, Type, Value, Var, WORD_BITS};

/// A value of the copy.
#[derive(Clone)]
pub struct Fast {
    value: Value,
    kind: Kind,
    /// The same integer in a word, if it has been unboxed from one.
    word: Option<Value>,
}

#[derive(Clone)]
pub enum Kind {
    Small(Bounds),
    /// The bounds are those of the true integer. If they need more than two words, the value is
    /// only its low bits.
    Double(Bounds),
    Wrapped,
    /// What an instruction that stays has given.
    Any,
}

/// How long a copy supposes a value to be.
#[derive(Clone, Copy)]
pub enum Length {
    /// So short that no strip of rounds takes it out of a word.
    Counter,
    Word,
    /// It needs two words, and has at most this many bits.
    Long(i64),
}

impl Fast {
    pub fn new(value: Value, kind: Kind) -> Self {
        Self { value, kind, word: None }
    }

    pub fn value(&self) -> Value {
        self.value
    }

    pub fn kind(&self) -> Kind {
        self.kind.clone()
    }

    fn is_double(&self) -> bool {
        matches!(self.kind, Kind::Double(_))
    }

    fn bounds(&self) -> Bounds {
        self.kind.bounds()
    }

    /// Its value, which must not have lost any bits.
    fn whole(&self) -> Outcome<Value> {
        if self.bounds().fits_two_words() { Ok(self.value) } else { Err(Setback::TooLong) }
    }
}

impl Kind {
    pub fn bounds(&self) -> Bounds {
        match self {
            Self::Small(bounds) | Self::Double(bounds) => bounds.clone(),
            Self::Wrapped | Self::Any => Bounds::of_word(),
        }
    }

    /// That of a value which may be either.
    pub fn joined(pair: (Self, Self)) -> Self {
        let bounds = pair.0.bounds().union(&pair.1.bounds());
        match pair {
            (Self::Wrapped, _) | (_, Self::Wrapped) => Self::Wrapped,
            (Self::Small(_), Self::Small(_)) => Self::Small(bounds),
            _ => Self::Double(bounds),
        }
    }
}

impl Copier<'_> {
    pub fn operation(&mut self, inst: &Inst) -> Outcome {
        if inst.op.effects().may_fail || inst.op.effects().may_collect {
            self.site = inst.site;
        }
        let (args, role) = (&inst.args[..], self.around.roles.of(inst));
        let result = match inst.op {
            Op::Breath => return Ok(()),
            Op::Require(count) => {
                return self.suppose(Relation::HasItems, [Value::Small(count), Value::ZERO]);
            }
            Op::Copy => self.fast(args[0]),
            Op::Narrow => self.small(args[0])?,
            Op::Wrap => self.low_bits(args[0])?,
            Op::Arithmetic(operator, Mode::Checked) => {
                self.arithmetic(operator, [args[0], args[1]], inst.results[0])?
            }
            Op::Arithmetic(operator, mode) => self.unchecked(operator, mode, args)?,
            Op::Select(test) => self.selection(test, args)?,
            Op::Get { offset } => self.read(inst, offset)?,
            Op::Set { .. } if role == Role::WritesFixed => return self.write_fixed(inst),
            Op::Set { offset } => return self.write(args, offset),
            _ => return self.keep(inst),
        };
        self.values.insert(inst.results[0], result);
        Ok(())
    }

    /// Gives the same test, of operands that need no look at their tags.
    pub fn test(&mut self, test: Test, operands: &[Value]) -> Outcome<(Test, [Value; 2])> {
        let operands = if matches!(test.relation, Relation::Equal | Relation::Less) {
            [self.fast(operands[0]).whole()?, self.fast(operands[1]).whole()?]
        } else {
            [self.small(operands[0])?.value, self.small(operands[1])?.value]
        };
        Ok((Test::direct(test.relation), operands))
    }

    /// Supposes that a value of the original is as short as the copy wants it.
    pub fn admit(&mut self, value: Value, own: Type, length: Length) -> Outcome<Fast> {
        match (own, length) {
            (Type::Wrapped, _) => Ok(Fast::new(value, Kind::Wrapped)),
            (Type::Double, _) => Err(Setback::TooLong),
            (Type::Small | Type::Any, Length::Counter) => {
                let counter = self.narrow_within(value, Relation::Within, BITS_AT_START)?;
                Ok(Fast::new(counter.value, Kind::Small(Bounds::signed(BITS_IN_STRIP))))
            }
            (Type::Small, _) => Ok(Fast::new(value, Kind::Small(Bounds::of_word()))),
            (Type::Any, Length::Word) => self.narrow_within(value, Relation::Within, WORD_BITS),
            (Type::Any, Length::Long(bits)) => {
                let unboxed = self.compute(Op::Unbox, vec![value]);
                let unknown = Fast::new(unboxed, Kind::Double(Bounds::signed(127)));
                Ok(Fast { word: Some(value), ..self.confined(unknown, bits)? })
            }
        }
    }

    /// What stands for a value of the original.
    pub fn fast(&mut self, value: Value) -> Fast {
        match value {
            Value::Var(var) => self.values[&var].clone(),
            Value::Small(constant) => Fast::new(value, Kind::Small(Bounds::exactly(constant))),
            Value::Large(index) => {
                let constant = self.around.roles.constants.large(index);
                let constant = i128::try_from(constant).expect("a region has no longer constant");
                let unboxed = self.compute(Op::Double(constant), Vec::new());
                Fast {
                    value: unboxed,
                    kind: Kind::Double(Bounds::exactly(constant)),
                    word: Some(value),
                }
            }
        }
    }

    /// The same, supposing that it fits a word.
    pub fn small(&mut self, value: Value) -> Outcome<Fast> {
        let fast = self.fast(value);
        self.narrowed(fast)
    }

    pub fn narrowed(&mut self, fast: Fast) -> Outcome<Fast> {
        let Kind::Double(bounds) = &fast.kind else { return Ok(fast) };
        if !bounds.fits_word() {
            self.suppose(Relation::Within, [fast.whole()?, Value::Small(WORD_BITS)])?;
        }
        Ok(Fast::new(self.compute(Op::Narrow, vec![fast.value]), Kind::Small(bounds.narrowed())))
    }

    /// The same, supposing that it has at most this many bits, and the sign that the guess allows.
    pub fn confined(&mut self, fast: Fast, bits: i64) -> Outcome<Fast> {
        let (relation, bounds) = if self.guess.reach.is_signed {
            (Relation::Within, Bounds::signed(bits))
        } else {
            (Relation::WithinUnsigned, Bounds::unsigned(bits))
        };
        self.suppose(relation, [fast.whole()?, Value::Small(bits)])?;
        Ok(Fast::new(fast.value, Kind::Double(bounds)))
    }

    /// It as a value that the original can use.
    pub fn boxed(&mut self, fast: Fast) -> Outcome<Value> {
        Ok(match fast.word {
            Some(word) => word,
            None if fast.is_double() => self.compute(Op::Box, vec![fast.whole()?]),
            None => fast.value,
        })
    }

    fn narrow_within(&mut self, value: Value, relation: Relation, bits: i64) -> Outcome<Fast> {
        self.suppose(relation, [value, Value::Small(bits)])?;
        Ok(Fast::new(self.compute(Op::Narrow, vec![value]), Kind::Small(Bounds::of_word())))
    }

    fn low_bits(&mut self, value: Value) -> Outcome<Fast> {
        let fast = self.fast(value);
        let power = self.compute(Op::Double(1 << WORD_BITS), Vec::new());
        let power = Fast::new(power, Kind::Double(Bounds::exactly(1_i64 << WORD_BITS)));
        if fast.is_double() { self.in_two_words(Operator::Mod, fast, power) } else { Ok(fast) }
    }

    /// Arithmetic that has no checks in the original either.
    fn unchecked(&mut self, operator: Operator, mode: Mode, args: &[Value]) -> Outcome<Fast> {
        let [left, right] = [self.small(args[0])?, self.small(args[1])?];
        let value = self.compute(Op::Arithmetic(operator, mode), vec![left.value, right.value]);
        let bounds = left.bounds().apply(operator, &right.bounds()).narrowed();
        Ok(Fast::new(
            value,
            if mode == Mode::Wrapping { Kind::Wrapped } else { Kind::Small(bounds) },
        ))
    }

    fn arithmetic(&mut self, operator: Operator, args: [Value; 2], result: Var) -> Outcome<Fast> {
        let [left, right] = args.map(|arg| self.fast(arg));
        if operator.divides() && !right.bounds().is_positive() {
            self.suppose(Relation::Less, [Value::ZERO, right.whole()?])?;
        }
        let bounds = left.bounds().apply(operator, &right.bounds());
        // A sum with any word at all is more likely a count than a part of a long value.
        let has_any_word = [&left, &right].iter().any(|own| own.bounds() == Bounds::of_word());
        let outgrows_word = self.doubles.contains(Holder::Var(result))
            && self.around.types.0[result] == Type::Any
            && !bounds.fits_word()
            && (operator == Operator::Mul || !has_any_word);
        if left.is_double() || right.is_double() || outgrows_word {
            return self.in_two_words(operator, left, right);
        }
        let operands = [left.value, right.value];
        if !bounds.fits_word() {
            self.suppose(Relation::Fits(operator), operands)?;
        }
        let value = self.compute(Op::Arithmetic(operator, Mode::Small), operands.into());
        Ok(Fast::new(value, Kind::Small(bounds.narrowed())))
    }

    /// Sums, products and remainders by a power of two need only the low bits of their operands.
    fn in_two_words(&mut self, operator: Operator, left: Fast, right: Fast) -> Outcome<Fast> {
        let is_mask = operator == Operator::Mod && right.bounds().is_power_of_two();
        let (mode, operands) = match operator.divides() {
            false => (Mode::Double, [left.value, right.value]),
            true if is_mask || Bounds::unsigned(128).contains(&left.bounds()) => {
                (Mode::Unsigned, [left.value, right.whole()?])
            }
            true => (Mode::Double, [left.whole()?, right.whole()?]),
        };
        let value = self.compute(Op::Arithmetic(operator, mode), operands.into());
        let result = Fast::new(value, Kind::Double(left.bounds().apply(operator, &right.bounds())));
        if result.bounds().fits_word() { self.narrowed(result) } else { Ok(result) }
    }

    fn selection(&mut self, test: Test, args: &[Value]) -> Outcome<Fast> {
        let (test, [left, right]) = self.test(test, args)?;
        let [taken, otherwise] = [args[2], args[3]].map(|way| self.fast(way));
        let value = self.compute(Op::Select(test), vec![left, right, taken.value, otherwise.value]);
        Ok(Fast::new(value, Kind::joined((taken.kind, otherwise.kind))))
    }

    fn read(&mut self, inst: &Inst, offset: i32) -> Outcome<Fast> {
        let value = if let Some(address) = self.around.roles.fixed.address_of(inst) {
            if let Some(index) = self.carried.iter().position(|&carried| carried == address) {
                return Ok(self.cells[index].clone());
            }
            let waiting = self.waiting.iter().rfind(|write| write.args[0] == inst.args[0]);
            match waiting {
                Some(write) => write.args[1],
                None => self.compute(inst.op.clone(), inst.args.clone()),
            }
        } else {
            let attempt = Attempt { offset, spared: self.deferred[..].into() };
            let base = self.small(inst.args[0])?.value;
            self.compute(Op::TryGet(attempt), vec![base])
        };
        match self.around.cell_bounds {
            // The test then tells later passes all that the bounds do.
            Some((low, high)) => {
                let cells = Interval::new(low.into(), high.into());
                let bits = (0..60).find(|&bits| cells.is_within(bits)).unwrap_or(60);
                let relation = if low < 0 { Relation::Within } else { Relation::WithinUnsigned };
                self.narrow_within(value, relation, bits.into())
            }
            None => {
                self.admit(value, Type::Any, self.length_of_input(Holder::Var(inst.results[0])))
            }
        }
    }

    fn write_fixed(&mut self, inst: &Inst) -> Outcome {
        let (address, fast) =
            (inst.constant_address().unwrap_or_default(), self.fast(inst.args[1]));
        if let Some(index) = self.carried.iter().position(|&carried| carried == address) {
            self.cells[index] = fast.clone();
        }
        if !self.deferred.contains(&address) {
            let args = vec![inst.args[0], self.boxed(fast)?];
            self.waiting.push(Inst { args, ..inst.clone() });
        }
        Ok(())
    }

    fn write(&mut self, args: &[Value], offset: i32) -> Outcome {
        let (base, fast) = (self.small(args[0])?.value, self.fast(args[1]));
        let (attempt, value) =
            (Attempt { offset, spared: self.carried.clone() }, self.boxed(fast)?);
        let is_written = self.compute(Op::TrySet(attempt), vec![base, value]);
        self.suppose(Relation::Equal, [is_written, Value::Small(1)])
    }

    /// Copies an instruction as it is. Its results are tested in the next segment.
    fn keep(&mut self, inst: &Inst) -> Outcome {
        let mut args = Vec::new();
        for &arg in &inst.args {
            let fast = self.fast(arg);
            args.push(self.boxed(fast)?);
        }
        let results: Vec<Var> = inst.results.iter().map(|_| self.new_var()).collect();
        for (&original, &var) in inst.results.iter().zip(&results) {
            self.values.insert(original, Fast::new(Value::Var(var), Kind::Any));
            self.untested.push(original);
        }
        self.site = inst.site;
        self.push(inst.op.clone(), args, results);
        Ok(())
    }
}
