//! Tournament selection: the shortest of a few random members wins, or the first drawn of several.

use crate::Rng;

/// Draws winners from one generation.
///
/// Most members of a settled population are equally short. A tournament that draws any of them is
/// won by a uniformly random one of them, so it need not be played out: only the rare ones among
/// the longer members are.
pub(crate) struct Tournament {
    size: usize,
    /// The members' indices, with the `leaders` shortest at the front.
    order: Vec<u32>,
    leaders: usize,
    /// The chance that a tournament draws no leader, by the number of leaders.
    upset: Vec<f64>,
}

impl Tournament {
    pub(crate) fn new(size: usize, population: usize) -> Self {
        let upset = |leaders| {
            let mut chance = 1.0;
            for _ in 0..size {
                chance = chance * (population - leaders) as f64 / population as f64;
            }
            chance
        };
        Self {
            size,
            order: vec![0; population],
            leaders: 0,
            upset: (0..=population).map(upset).collect(),
        }
    }

    /// Takes in a new generation.
    #[inline]
    pub(crate) fn prepare(&mut self, length: impl Fn(usize) -> i64) {
        let population = self.order.len();
        let shortest = (0..population).map(&length).min().unwrap_or(0);
        self.leaders = 0;
        for member in 0..population {
            let leads = length(member) == shortest;
            // Leaders fill the order from the front, and the others fill it from the back.
            let from_back = population - 1 - (member - self.leaders);
            let place = std::hint::select_unpredictable(leads, self.leaders, from_back);
            self.order[place] = member as u32;
            self.leaders += usize::from(leads);
        }
    }

    /// The index of a winner.
    #[inline(always)]
    pub(crate) fn winner(&self, length: impl Fn(usize) -> i64, rng: &mut Rng) -> usize {
        let (leaders, others) = self.order.split_at(self.leaders);
        if !rng.chance(self.upset[self.leaders]) {
            return leaders[rng.below(leaders.len())] as usize;
        }
        let drawn = (0..self.size).map(|_| others[rng.below(others.len())] as usize);
        drawn.min_by_key(|&member| length(member)).unwrap_or(0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn members_win_as_often_as_in_tournaments_played_out() {
        let lengths = [7, 5, 9, 5, 7];
        let mut exact = [0.0; 5];
        for draws in 0..125 {
            let winner = [draws % 5, draws / 5 % 5, draws / 25]
                .into_iter()
                .min_by_key(|&member| lengths[member]);
            exact[winner.unwrap()] += 1.0 / 125.0;
        }
        let (mut tournament, mut rng, mut seen) = (Tournament::new(3, 5), Rng::new(1), [0.0f64; 5]);
        tournament.prepare(|member| lengths[member]);
        for _ in 0..200_000 {
            seen[tournament.winner(|member| lengths[member], &mut rng)] += 1.0 / 200_000.0;
        }
        assert!(
            (0..5).all(|member| (seen[member] - exact[member]).abs() < 0.004),
            "{seen:?} {exact:?}"
        );
    }
}
