//! Runs the IR.

use num_bigint::BigInt;

use super::machine::{Ending, MOST_STEPS, Machine, Step, claim, failure};
use crate::id::IdVec;
use crate::ir::{BlockId, Edge, Exit, FunctionId, Inst, Module, Op, Value, Var};

struct Frame {
    function: FunctionId,
    block: BlockId,
    next: usize,
    vars: IdVec<Var, BigInt>,
}

pub fn run(module: &Module, root: FunctionId, machine: &mut Machine) -> Step {
    let (mut frame, mut callers) =
        (Frame::enter(module, root, Vec::new(), machine)?, Vec::<Frame>::new());
    for _ in 0..MOST_STEPS {
        let block = &module.functions[frame.function].blocks[frame.block];
        if let Some(inst) = block.insts.get(frame.next) {
            let mut args = frame.values(module, &inst.args);
            if let Op::Call { function, arguments } = inst.op {
                args.truncate(arguments);
                callers.push(std::mem::replace(
                    &mut frame,
                    Frame::enter(module, function, args, machine)?,
                ));
            } else {
                frame.finish(inst, machine.execute(&inst.op, args, inst.results.len(), inst.site)?);
            }
            continue;
        }
        let operands = frame.values(module, &block.operands);
        match &block.exit {
            Exit::Jump => frame.follow(module, &block.edges[0]),
            &Exit::Branch(test) => {
                frame.follow(module, &block.edges[usize::from(!machine.holds(test, &operands)?)])
            }
            Exit::Switch(cases) => {
                let case = cases
                    .iter()
                    .rfind(|case| case.start == i64::MIN || operands[0] >= case.start.into());
                frame.follow(module, &block.edges[case.map_or(0, |case| case.edge)]);
            }
            Exit::Return => {
                machine.pass(&operands)?;
                let Some(caller) = callers.pop() else { return Ok(()) };
                frame = caller;
                frame.finish(
                    &module.functions[frame.function].blocks[frame.block].insts[frame.next],
                    operands,
                );
            }
            &Exit::TailCall(callee) => frame = Frame::enter(module, callee, operands, machine)?,
            &Exit::Fail(kind, site) => return Err(failure(&format!("{kind:?}"), site)),
            Exit::Halt => return Err(Ending::Finished),
        }
    }
    claim(false, "the run ends")
}

impl Frame {
    fn enter(
        module: &Module,
        function: FunctionId,
        arguments: Vec<BigInt>,
        machine: &Machine,
    ) -> Step<Self> {
        machine.pass(&arguments)?;
        let code = &module.functions[function];
        let mut vars = code.var_table(BigInt::ZERO);
        code.params().iter().zip(arguments).for_each(|(&param, value)| vars[param] = value);
        Ok(Self { function, block: BlockId::ENTRY, next: 0, vars })
    }

    fn follow(&mut self, module: &Module, edge: &Edge) {
        let params = &module.functions[self.function].blocks[edge.target].params;
        for (&param, value) in params.iter().zip(self.values(module, &edge.args)) {
            self.vars[param] = value;
        }
        (self.block, self.next) = (edge.target, 0);
    }

    fn values(&self, module: &Module, values: &[Value]) -> Vec<BigInt> {
        let of = |value: &Value| match *value {
            Value::Var(var) => self.vars[var].clone(),
            Value::Small(value) => value.into(),
            Value::Large(index) => module.context.constants.large(index).clone(),
        };
        values.iter().map(of).collect()
    }

    fn finish(&mut self, inst: &Inst, results: Vec<BigInt>) {
        inst.results.iter().zip(results).for_each(|(&var, value)| self.vars[var] = value);
        self.next += 1;
    }
}
