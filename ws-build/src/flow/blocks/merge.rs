//! Joins a block to the only one that jumps to it, so that values flow from one into the other.

use super::{Block, Exit, Graph, MOST_ARITHMETIC, MOST_STEPS};

pub fn run(graph: &mut Graph) {
    let predecessors = graph.predecessors(Exit::successors);
    for id in 0..graph.blocks.len() {
        let mut work = arithmetic(graph, &graph.blocks[id]);
        while let Exit::Jump(next) = graph.blocks[id].exit
            && next > id
            && graph.blocks[id].trim.is_none()
            && predecessors[next].len() == 1
        {
            work += arithmetic(graph, &graph.blocks[next]);
            let length = graph.blocks[id].steps.len() + graph.blocks[next].steps.len();
            if length > MOST_STEPS || work > MOST_ARITHMETIC {
                break;
            }
            let hollow = Block::empty(Exit::Halt, graph.blocks[next].end);
            let absorbed = std::mem::replace(&mut graph.blocks[next], hollow);
            let block = &mut graph.blocks[id];
            if block.steps.is_empty() {
                block.label = absorbed.label;
            }
            block.steps.extend(absorbed.steps);
            (block.trim, block.exit, block.end) = (absorbed.trim, absorbed.exit, absorbed.end);
        }
    }
}

fn arithmetic(graph: &Graph, block: &Block) -> usize {
    graph.instructions_of(block).filter(|instruction| instruction.opcode.is_arithmetic()).count()
}
