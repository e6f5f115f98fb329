//! A game of dice whose rules are in Whitespace, and which calls back into Rust.
//!
//! ```text
//! cargo run -p embedding
//! ```

#![forbid(unsafe_code)]

use ws_runtime::{Error, HostError, Limits, bridge};

#[bridge(include_str!("pig.wsa"))]
mod pig {
    extern "Whitespace" {
        /// Plays until someone has 50 points, and gives their number.
        fn play(players: usize) -> usize;
    }
    extern "Rust" {
        fn roll(sides: u32) -> u32;
        /// Whether a player throws again, with these points at stake.
        fn dares(player: usize, points: u32) -> bool;
        /// A turn has ended.
        fn report(player: usize, points: u32);
    }
}

/// Where the program keeps the scores.
const SCORES: u32 = 100;
/// Each player's name, and the points at which they stop.
const PLAYERS: [(&str, u32); 3] = [("careful", 8), ("steady", 20), ("bold", 35)];

struct Table {
    seed: u64,
    log: Vec<String>,
}

impl pig::Host for Table {
    fn roll(&mut self, sides: u32) -> Result<u32, HostError> {
        self.seed = self.seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        Ok((self.seed >> 33) as u32 % sides + 1)
    }

    fn dares(&mut self, player: usize, points: u32) -> Result<bool, HostError> {
        Ok(points < seat(player)?.1)
    }

    fn report(&mut self, player: usize, points: u32) -> Result<(), HostError> {
        self.log.push(format!("{} banks {points}", seat(player)?.0));
        Ok(())
    }
}

fn seat(player: usize) -> Result<(&'static str, u32), HostError> {
    PLAYERS.get(player).copied().ok_or_else(|| format!("seat {player} is empty").into())
}

fn play(players: usize, seed: u64) -> Result<Vec<String>, Error> {
    let limits = Limits::default().fuel(100_000).memory(1 << 20);
    let mut game = pig::Instance::new(Table { seed, log: Vec::new() }).limits(limits);
    // The careful player gets a head start.
    game.heap().write(SCORES, [10])?;
    let winner = game.play(players)?;
    let scores: Vec<u32> = game.heap().read(SCORES, players)?;
    let mut log = game.into_host().log;
    log.push(format!("{} wins, and the scores are {scores:?}", PLAYERS[winner].0));
    Ok(log)
}

fn main() -> Result<(), Error> {
    println!("{}", play(PLAYERS.len(), 7)?.join("\n"));
    Ok(())
}

#[test]
fn the_scores_are_what_was_banked_and_an_empty_seat_is_an_error() {
    let log = play(3, 7).unwrap();
    let banked = |name: &str| {
        let turns = log.iter().filter_map(|line| line.strip_prefix(name)?.strip_prefix(" banks "));
        turns.map(|points| points.parse::<u32>().unwrap()).sum::<u32>()
    };
    let scores = [10 + banked("careful"), banked("steady"), banked("bold")];
    assert_eq!(scores.iter().filter(|&&score| score >= 50).count(), 1);
    assert!(log.last().unwrap().ends_with(&format!("{scores:?}")), "{log:?}");
    assert!(play(4, 7).unwrap_err().to_string().contains("seat 3 is empty"));
}
