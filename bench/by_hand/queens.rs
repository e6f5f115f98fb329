//! `workloads/queens.wsa` in plain Rust, with a cell of the same width.

#![forbid(unsafe_code)]

struct Board {
    size: usize,
    columns: Vec<i64>,
    rising: Vec<i64>,
    falling: Vec<i64>,
    count: i64,
}

impl Board {
    fn place(&mut self, row: usize) {
        if row == self.size {
            self.count += 1;
            return;
        }
        for column in 0..self.size {
            if self.columns[column]
                + self.rising[row + column]
                + self.falling[row + self.size - column]
                == 0
            {
                self.mark(row, column, 1);
                self.place(row + 1);
                self.mark(row, column, 0);
            }
        }
    }

    fn mark(&mut self, row: usize, column: usize, value: i64) {
        self.columns[column] = value;
        self.rising[row + column] = value;
        self.falling[row + self.size - column] = value;
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let size: usize = std::io::read_to_string(std::io::stdin())?.trim().parse()?;
    let [columns, rising, falling]: [Vec<i64>; 3] =
        [size, 2 * size, 2 * size].map(|cells| vec![0; cells]);
    let mut board = Board { size, columns, rising, falling, count: 0 };
    board.place(0);
    println!("{}", board.count);
    Ok(())
}
