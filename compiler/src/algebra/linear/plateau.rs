//! A local search for short XOR programs, with cancellation.
//!
//! A program is seen as the set of vectors that it computes. A step adds a vector that is the sum of
//! two in the set, and then drops whatever can now be done without. Most steps swap one vector for
//! another, so the walk drifts among programs of one length until it finds a way down.

use lincirc_runtime::Randomness;
use rustc_hash::FxHashMap;

/// Vectors over F_2 in an order in which each, after the unit vectors, is the sum of two earlier ones.
pub(crate) struct XorProgram {
    /// Each step's vector, and the two that it adds.
    pub(crate) steps: Vec<[u128; 3]>,
    depth: usize,
}

type Id = u32;
const NO_ID: Id = Id::MAX;

/// How far above the best length so far the walk may climb, and one in how many useless vectors it keeps to do so.
const SLACK: usize = 3;
const CLIMB_ODDS: usize = 12;

#[derive(Default)]
struct Node {
    vector: u128,
    /// An input or an output, which must stay.
    is_fixed: bool,
    /// Every two others whose sum it is.
    sums: Vec<[Id; 2]>,
    /// The one of those by which it is computed now. These never form a cycle.
    operands: [Id; 2],
}

struct Walk {
    inputs: usize,
    nodes: Vec<Node>,
    /// The inputs first.
    alive: Vec<Id>,
    spare: Vec<Id>,
    ids: FxHashMap<u128, Id>,
    /// Scratch for `try_remove`: the nodes that lack operands, as marks and as a list, and their new operands.
    is_open: Vec<bool>,
    open: Vec<Id>,
    rederived: Vec<(Id, [Id; 2])>,
}

/// The shortest program found in `steps` steps from the one that computes `start`, a superset of `targets`.
///
/// It is no deeper than `max_depth`, unless it is the program that it began with.
pub(crate) fn search(
    inputs: usize,
    start: &[u128],
    targets: &[u128],
    max_depth: usize,
    steps: usize,
) -> XorProgram {
    let mut random = Randomness::new(0.into(), "xor programs");
    let mut walk = Walk::new(inputs, start, targets);
    let mut best = walk.program();
    // The smallest set that can be: one vector for each input and each distinct target.
    let floor = walk
        .alive
        .iter()
        .filter(|&&id| walk.nodes[id as usize].is_fixed)
        .count()
        - inputs;
    for _ in 0..steps {
        if best.steps.len() == floor {
            break;
        }
        lincirc_runtime::stop_if_cancelled();
        let may_climb = walk.length() < best.steps.len() + SLACK && random.below(CLIMB_ODDS) == 0;
        walk.step(&mut random, may_climb);
        if walk.length() < best.steps.len() {
            match walk.program() {
                shorter if shorter.depth <= max_depth => best = shorter,
                _ => {
                    walk = Walk::new(
                        inputs,
                        &best.steps.iter().map(|step| step[0]).collect::<Vec<_>>(),
                        targets,
                    )
                }
            }
        }
    }
    best
}

impl Walk {
    fn new(inputs: usize, vectors: &[u128], targets: &[u128]) -> Self {
        let (nodes, alive, spare, ids, is_open, open, rederived) = Default::default();
        let mut walk = Self {
            inputs,
            nodes,
            alive,
            spare,
            ids,
            is_open,
            open,
            rederived,
        };
        for vector in (0..inputs)
            .map(|input| 1 << input)
            .chain(vectors.iter().copied())
        {
            if vector != 0 && !walk.ids.contains_key(&vector) {
                let id = walk.insert(vector);
                walk.nodes[id as usize].is_fixed =
                    vector.is_power_of_two() || targets.contains(&vector);
            }
        }
        walk
    }

    fn length(&self) -> usize {
        self.alive.len() - self.inputs
    }

    /// Adds an input, or a vector that is the sum of two in the set.
    fn insert(&mut self, vector: u128) -> Id {
        let id = self.spare.pop().unwrap_or_else(|| {
            self.nodes.push(Node::default());
            self.is_open.push(false);
            self.nodes.len() as Id - 1
        });
        let mut sums = std::mem::take(&mut self.nodes[id as usize].sums);
        for &a in &self.alive {
            if let Some(&b) = self
                .ids
                .get(&(vector ^ self.nodes[a as usize].vector))
                .filter(|&&b| a < b)
            {
                sums.push([a, b]);
                self.nodes[a as usize].sums.push([b, id]);
                self.nodes[b as usize].sums.push([a, id]);
            }
        }
        let operands = sums.first().copied().unwrap_or([NO_ID; 2]);
        self.nodes[id as usize] = Node {
            vector,
            is_fixed: false,
            sums,
            operands,
        };
        self.alive.push(id);
        self.ids.insert(vector, id);
        id
    }

    fn step(&mut self, random: &mut Randomness, may_climb: bool) {
        // From g = a + b and a = c + d, the vector b + c gives g another way.
        let g = self.alive[self.inputs + random.below(self.length())];
        let mut pick = |sums: &[[Id; 2]]| {
            let choice = random.below(2 * sums.len());
            (
                sums[choice / 2][choice % 2] as usize,
                sums[choice / 2][1 - choice % 2] as usize,
            )
        };
        let (a, b) = pick(&self.nodes[g as usize].sums);
        let (c, _) = pick(&self.nodes[a].sums);
        let vector = self.nodes[b].vector ^ self.nodes[c].vector;
        if vector == 0 || self.ids.contains_key(&vector) {
            return;
        }
        let added = self.insert(vector);
        let neighbours = |id: Id| self.nodes[id as usize].sums.iter().flatten().copied();
        let mut near: Vec<Id> = neighbours(added)
            .flat_map(neighbours)
            .filter(|&id| id != added && !self.nodes[id as usize].is_fixed)
            .collect();
        near.sort_unstable();
        near.dedup();
        random.shuffle(&mut near);
        let removed = near.into_iter().filter(|&id| self.try_remove(id)).count();
        if removed > 0 || !may_climb {
            self.try_remove(added);
        }
    }

    fn readers(&self, id: Id) -> impl Iterator<Item = Id> + '_ {
        self.nodes[id as usize]
            .sums
            .iter()
            .flatten()
            .copied()
            .filter(move |&other| self.nodes[other as usize].operands.contains(&id))
    }

    /// Removes a vector if all that depends on it can be computed in another way.
    fn try_remove(&mut self, id: Id) -> bool {
        if self
            .readers(id)
            .any(|reader| self.nodes[reader as usize].sums.len() < 2)
        {
            return false;
        }
        self.open_dependents(id);
        let succeeds = self.rederive();
        self.open
            .drain(..)
            .for_each(|open| self.is_open[open as usize] = false);
        if succeeds {
            self.rederived
                .iter()
                .for_each(|&(node, operands)| self.nodes[node as usize].operands = operands);
            for other in std::mem::take(&mut self.nodes[id as usize].sums)
                .into_iter()
                .flatten()
            {
                self.nodes[other as usize]
                    .sums
                    .retain(|sum| !sum.contains(&id));
            }
            self.ids.remove(&self.nodes[id as usize].vector);
            self.alive.retain(|&other| other != id);
            self.spare.push(id);
        }
        succeeds
    }

    fn open_dependents(&mut self, id: Id) {
        self.open.push(id);
        self.is_open[id as usize] = true;
        let mut next = 0;
        while let Some(&current) = self.open.get(next) {
            for &other in self.nodes[current as usize].sums.iter().flatten() {
                if !self.is_open[other as usize]
                    && self.nodes[other as usize].operands.contains(&current)
                {
                    self.is_open[other as usize] = true;
                    self.open.push(other);
                }
            }
            next += 1;
        }
    }

    /// Finds operands for all open nodes but the first, sweeping until no more can be found.
    fn rederive(&mut self) -> bool {
        self.rederived.clear();
        loop {
            let before = self.rederived.len();
            for &node in &self.open[1..] {
                let is_known = |sum: &&[Id; 2]| {
                    !self.is_open[sum[0] as usize] && !self.is_open[sum[1] as usize]
                };
                if self.is_open[node as usize]
                    && let Some(&sum) = self.nodes[node as usize].sums.iter().find(is_known)
                {
                    self.is_open[node as usize] = false;
                    self.rederived.push((node, sum));
                }
            }
            if self.rederived.len() == before || self.rederived.len() + 1 == self.open.len() {
                return self.rederived.len() + 1 == self.open.len();
            }
        }
    }

    /// The shallowest program on this set: each vector as early as it can be had.
    fn program(&self) -> XorProgram {
        let mut depths = vec![usize::MAX; self.nodes.len()];
        self.alive[..self.inputs]
            .iter()
            .for_each(|&id| depths[id as usize] = 0);
        let mut program = XorProgram {
            steps: Vec::new(),
            depth: 0,
        };
        while program.steps.len() < self.length() {
            program.depth += 1;
            for &id in &self.alive[self.inputs..] {
                let is_ready = |sum: &&[Id; 2]| {
                    sum.iter()
                        .all(|&operand| depths[operand as usize] < program.depth)
                };
                if let Some(&[a, b]) = self.nodes[id as usize]
                    .sums
                    .iter()
                    .find(is_ready)
                    .filter(|_| depths[id as usize] == usize::MAX)
                {
                    depths[id as usize] = program.depth;
                    program
                        .steps
                        .push([id, a, b].map(|id| self.nodes[id as usize].vector));
                }
            }
        }
        program
    }
}
