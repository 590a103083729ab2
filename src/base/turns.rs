//! Shares a number of cores among a larger number of searches, by stride scheduling
//! (Waldspurger and Weihl).
//!
//! A solver such as varisat cannot be suspended and resumed, but it can be made to wait inside a
//! callback. So each search has a thread of its own, and at most `cores` of them hold a turn.
//! Turns go to the search that is furthest behind its share. With one core the clock is the work
//! that the searches report, so the order of turns repeats exactly.

use std::{
    sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError},
    time::Instant,
};

/// The length of a turn, in microseconds of work.
const TURN: u64 = 2_000;

/// A search's claim on the cores.
#[derive(Clone, Copy, Debug)]
pub struct Share {
    /// Time is given out in proportion to the weights.
    pub weight: u32,
    /// Microseconds that a search of weight 1 runs before this one starts.
    pub delay: u64,
}

impl Share {
    pub const fn weighted(weight: u32) -> Share {
        Share { weight, delay: 0 }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    Waiting,
    Running,
    Done,
}

struct Player {
    weight: f64,
    /// Work done so far, divided by the weight.
    progress: f64,
    state: State,
}

struct Table {
    cores: usize,
    players: Mutex<Vec<Player>>,
    changed: Condvar,
}

impl Table {
    fn players(&self) -> MutexGuard<'_, Vec<Player>> {
        self.players.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn hand_out_turns(&self, players: &mut [Player]) {
        let running = players.iter().filter(|player| player.state == State::Running).count();
        for _ in running..self.cores {
            let waiting = players.iter_mut().filter(|player| player.state == State::Waiting);
            if let Some(next) = waiting.min_by(|a, b| a.progress.total_cmp(&b.progress)) {
                next.state = State::Running;
            }
        }
    }
}

/// One search's place in the rotation. Dropping it gives the core to the others.
pub struct Seat {
    table: Arc<Table>,
    index: usize,
    work_in_turn: u64,
    turn_started: Instant,
}

/// One seat for each share.
pub fn seats(cores: usize, shares: &[Share]) -> Vec<Seat> {
    let player =
        |share: &Share| Player { weight: f64::from(share.weight), progress: share.delay as f64, state: State::Waiting };
    let players = Mutex::new(shares.iter().map(player).collect());
    let table = Arc::new(Table { cores, players, changed: Condvar::new() });
    table.hand_out_turns(&mut table.players());
    let seat = |index| Seat { table: Arc::clone(&table), index, work_in_turn: 0, turn_started: Instant::now() };
    (0..shares.len()).map(seat).collect()
}

impl Seat {
    /// Blocks until this search holds a turn.
    pub fn wait(&mut self) {
        let is_waiting = |players: &mut Vec<Player>| players[self.index].state != State::Running;
        drop(self.table.changed.wait_while(self.table.players(), is_waiting));
        self.work_in_turn = 0;
        self.turn_started = Instant::now();
    }

    /// Counts work. When the turn passes to another search, calls `on_pause` and waits for the next.
    pub fn spend(&mut self, work: u64, on_pause: impl FnOnce()) {
        self.work_in_turn += work;
        let used = match self.table.cores {
            1 => self.work_in_turn,
            _ => self.turn_started.elapsed().as_micros() as u64,
        };
        if used >= TURN {
            if !self.end_turn(used, State::Waiting) {
                on_pause();
                self.table.changed.notify_all();
            }
            self.wait();
        }
    }

    /// Returns whether the next turn is this search's again.
    fn end_turn(&self, used: u64, state: State) -> bool {
        let mut players = self.table.players();
        let player = &mut players[self.index];
        player.progress += used as f64 / player.weight;
        player.state = state;
        self.table.hand_out_turns(&mut players);
        players[self.index].state == State::Running
    }
}

impl Drop for Seat {
    fn drop(&mut self) {
        self.end_turn(0, State::Done);
        self.table.changed.notify_all();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_core_is_shared_by_weight_in_a_fixed_order() {
        let order = Mutex::new(String::new());
        let shares = [Share::weighted(2), Share::weighted(1), Share { weight: 1, delay: 2 * TURN }];
        std::thread::scope(|scope| {
            for (mut seat, name) in seats(1, &shares).into_iter().zip("abc".chars()) {
                let order = &order;
                scope.spawn(move || {
                    seat.wait();
                    for _ in 0..6 {
                        order.lock().unwrap().push(name);
                        seat.spend(TURN, || ());
                    }
                });
            }
        });
        assert_eq!(&order.lock().unwrap()[..10], "abaabaabca");
    }
}
