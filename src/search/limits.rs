//! Where the search gives up. No limit here bears on soundness: a lower one only turns verdicts into "unknown".
//!
//! A budget is in z3's resource units, and work is in the explorer's. Neither depends on the machine.

use crate::smt::Budget;

// ---- Effort, in the units of a solver's budget

/// What `--effort 1` allows on a small protocol.
pub const BASE_EFFORT: u64 = 40_000_000;
/// A larger protocol gets more: so many times what its size adds to the budget of one solver call.
pub const CALLS_IN_EFFORT: u64 = 6;
/// The budget of one solver call on a small protocol.
pub const BASE_BUDGET: u64 = 5_000_000;
/// What each rule adds to that budget.
pub const BUDGET_PER_RULE: u64 = 2_000;
/// What each pair of states adds. Simplex may pivot once for each state, on rows as long as there are states.
pub const BUDGET_PER_PAIR_OF_STATES: u64 = 30;
/// For an obligation of a proof that the search has not put to the solver itself.
pub const BUDGET_FOR_THE_CHECKER: Budget = Budget(50_000_000);
/// So much work takes about as long as one unit of a budget.
pub const WORK_PER_UNIT: u64 = 50;
/// The highest `--effort` that the command line and the API accept.
const MOST_EFFORT: u32 = 1_000_000;
/// How many times the usual budget a solver call gets where `--ws3` asks for an exact answer.
pub const WS3_BUDGET_FACTOR: u32 = 50;

// ---- Exploring inputs

/// The agents and the work for the look at small inputs before any proof.
pub const FIRST_LOOK: (u64, u64) = (12, 400_000);
/// The same for the look at the smallest populations, before a search that may take long.
pub const WIDER_LOOK: (u64, u64) = (4, 3_000_000);
/// The same for the longer look after a proof has failed.
pub const SECOND_LOOK: (u64, u64) = (200, 20_000_000);
/// While z3 has yet to start, only a text of up to so many bytes is tried without it, since it may be read twice.
pub const BYTES_FOR_AN_EARLY_LOOK: usize = 2_000_000;
/// The same for the steps that reading it takes.
pub const READING_STEPS_FOR_AN_EARLY_LOOK: u64 = 4_000_000;
/// Exhaustion is tried only if no admitted input has more agents.
pub const AGENTS_FOR_EXHAUSTION: u64 = 100_000;
/// The first try at exhaustion takes a fraction of a second.
pub const WORK_FOR_SHORT_EXHAUSTION: u64 = 3_000_000;
/// The second try takes some seconds.
pub const WORK_FOR_LONGER_EXHAUSTION: u64 = 500_000_000;
/// For turning one witness of the solver into a run.
pub const WORK_PER_WITNESS: u64 = 40_000_000;
/// A larger witness is not tried, since its run would take about one step for each agent at least.
pub const AGENTS_OF_A_WITNESS: u64 = 1_000_000;
/// How many of the smallest witnesses are tried.
pub const WITNESSES_TRIED: usize = 3;
/// How often the input of a witness that has led nowhere is doubled, and the work for each of those inputs.
pub const DOUBLINGS_OF_A_WITNESS: u32 = 7;
pub const WORK_PER_DOUBLED_WITNESS: u64 = 6_000_000;

// ---- Termination layers and rankings

/// So many small inputs are run, each for so many steps, in search of agents that never fall silent.
pub const TRIES_AT_AN_ENDLESS_RUN: usize = 200;
pub const STEPS_TO_AN_ENDLESS_RUN: usize = 300;
/// For all of that together.
pub const WORK_FOR_AN_ENDLESS_RUN: u64 = 1_000_000;
/// Up to so many rules, the paper's constraints are tried where the quick search for layers fails.
pub const RULES_FOR_EXACT_LAYERS: usize = 60;
/// Those constraints take seconds, so with more rules than this they wait until stages have been tried.
pub const RULES_FOR_EARLY_EXACT_LAYERS: usize = 16;
/// For one solver call on those constraints.
pub const BUDGET_FOR_LAYERS: Budget = Budget(1_000_000);
/// Their number is quadratic in the rules. More than this would only exhaust z3's memory.
pub const CONSTRAINTS_FOR_LAYERS: usize = 2_000_000;
/// The pairs of rules that the quick search may look at for each rule, which keeps it linear.
pub const THREATS_PER_RULE: usize = 2_000;
/// With more distinct effects, a ranking is not simplified for the reader.
pub const EFFECTS_FOR_A_READABLE_RANKING: usize = 500;
/// Passes over the effects that adjust the weights, before a linear program is tried.
pub const RELAXATION_PASSES: usize = 1_000;
/// Passes that make the weights of a ranking smaller.
pub const DESCENT_PASSES: usize = 8;
/// How often a linear program gets the rows that its solution violates, and is solved again.
pub const LINEAR_PROGRAM_ROUNDS: usize = 200;
/// The rows of a linear program that is still worth trying.
pub const LINEAR_PROGRAM_ROWS: usize = 20_000;
/// The largest weight of a state in a ranking.
pub const LARGEST_WEIGHT: i64 = 1 << 50;

// ---- Ruling out one query

/// Rounds that may add facts to one query. Flows need no such limit, since their cuts are finitely many.
pub const FACT_ROUNDS: usize = 100;
/// Rounds in which plain facts come before anything dearer.
pub const ROUNDS_OF_PLAIN_FACTS: usize = 2;
/// Origins in one proof. Each brings a configuration of its own into the formula.
pub const ORIGINS: usize = 4;
/// The same for origins that the input is too light to enter, each of which surely excludes a solution.
pub const HEAVY_ORIGINS: usize = 16;
/// A query with several moduli gets this much less budget over the reals, where z3 can branch for ever on it.
pub const BUDGET_DIVISOR_FOR_MIXED_MODULI: u32 = 16;
/// How many empty traps and siphons a fact may be conditional on.
pub const CONDITIONS_OF_A_FACT: usize = 6;
/// There are at least so many tries at making a trap or siphon smaller.
pub const SHRINK_ATTEMPTS: usize = 100;
/// There are more tries while they look at no more than so many rules and states together.
pub const SHRINK_WORK: usize = 20_000_000;
/// Invariants are not worked out if more weights than this are independent.
pub const FREE_WEIGHTS: usize = 300;
/// Nor are they if the independent weights times the states are more than this.
pub const LATTICE_ENTRIES: usize = 4_000_000;
/// How many congruences of a predicate are matched with an invariant.
pub const MATCHED_CONGRUENCES: usize = 64;
/// How many rules may be looked at in all, for the traps that are tried as an origin.
pub const RULES_LOOKED_AT_FOR_ORIGINS: usize = 400_000;
/// How many weights are tried for a trap that the moves of single agents do not give.
pub const WEIGHTS_FOR_ORIGINS: usize = 32;
/// With more states, the futures of single agents are not worked out.
pub const STATES_FOR_FUTURES: usize = 1_000;
/// How many invariants become floors of one origin.
pub const FLOORS_OF_AN_ORIGIN: usize = 16;

// ---- Dropping the facts that a small proof does not need

/// Nobody reads the proof of a larger protocol fact by fact.
pub const RULES_FOR_PRUNING: usize = 40;
/// Nor a proof with more obligations.
pub const OBLIGATIONS_FOR_PRUNING: usize = 4;
/// A proof with lemmas gathers many facts before it has them. It is pruned with up to so many rules and obligations.
pub const RULES_FOR_PRUNING_WITH_LEMMAS: usize = 400;
pub const OBLIGATIONS_FOR_PRUNING_WITH_LEMMAS: usize = 12;
/// Up to so many facts are tried one by one.
pub const FACTS_PRUNED_SINGLY: usize = 8;
/// Solver calls for one proof.
pub const CALLS_FOR_PRUNING: usize = 100;
/// For one of those calls.
pub const BUDGET_FOR_PRUNING: Budget = Budget(100_000);

// ---- Stage graphs

/// A stage graph takes time quadratic in the rules, so larger protocols get none.
pub const RULES_FOR_STAGES: usize = 20_000;
/// The stages of one graph.
pub const STAGES: usize = 200;
/// Solver calls for one graph, where no limit on the effort bounds the search.
pub const CALLS_FOR_STAGES: u32 = 4_000;
/// For one of those calls.
pub const BUDGET_FOR_STAGES: Budget = Budget(3_000_000);
/// Invariants that are proved on the way to one graph.
pub const LEMMAS_FOR_STAGES: usize = 8;
/// Flows make each of the many queries slow, and are used up to this size.
pub const RULES_FOR_FLOWS_IN_STAGES: usize = 400;
/// Up to so many live rules, a layer is found sooner than a lowest point. It also makes the plainer proof.
pub const LIVE_RULES_FOR_EARLY_LAYER: usize = 12;
/// Backward steps in one stage.
pub const BACKWARD_STEPS: usize = 20_000;
/// Those of them that no witness asks for, and that lead to more agents than any rule needs.
pub const LARGE_BLIND_STEPS: usize = 300;
/// The length of a random run that shows which rules can be enabled.
pub const STEPS_OF_A_WALK: usize = 2_000;
/// With more live rules, those that lead to the wrong output are asked about first.
pub const LIVE_RULES_ASKED_AT_ONCE: usize = 40;
/// Guesses at one layer of a stage.
pub const LAYER_GUESSES: usize = 60;
/// The rules of one sequence in such a layer.
pub const RULES_OF_A_SEQUENCE: usize = 4;
/// How many sequences the layer is chosen from.
pub const SEQUENCES: usize = 300;
/// Up to so many states, a layer of at most so many sequences is learnt for the count of each state.
pub const STATES_FOR_A_DESCENT: usize = 12;
pub const SEQUENCES_OF_A_DESCENT: usize = 60;
/// A stage with more live rules is not judged by its lowest points.
pub const LIVE_RULES_FOR_LOWEST_POINTS: usize = 1_000;
/// Wrong lowest points that are ruled out one by one, for one ranking.
pub const WRONG_LOWEST_POINTS: usize = 300;
/// For one search from a witness to forbidden agents, or to a lighter configuration.
pub const WORK_FOR_A_FORWARD_SEARCH: usize = 10_000_000;
/// For finding out whether the runs from a witness really end wrongly.
pub const WORK_FOR_JUDGING_A_WITNESS: u64 = 100_000;
/// Around so many states a trap or siphon is looked for, to split a stage on.
pub const STATES_FOR_SPLITS: usize = 50;
/// So many states with a fixed count are tried for a split before anything dearer.
pub const FIXED_COUNTS_FOR_SPLITS: usize = 4;

// ---- Lemmas and reductions

/// A lemma of the file gets at least this fraction of the effort that is left for all of them.
pub const SHARES_FOR_LEMMAS: usize = 4;
/// Lemmas that are proved against the wrong ends of a protocol that falls silent.
pub const LEMMAS_AGAINST_WRONG_ENDS: usize = 8;
/// For larger protocols no lemma is guessed.
pub const RULES_FOR_GUESSED_LEMMAS: usize = 3_000;
/// Larger protocols get no bound with a guard.
pub const RULES_FOR_GUARDED_BOUNDS: usize = 400;
/// States that are tried as the guard of a bound.
pub const GUARDS: usize = 6;
/// Guesses at the bound for one guard.
pub const GUESSES_PER_GUARD: usize = 80;
/// For solving for one inequality.
pub const BUDGET_FOR_AN_INEQUALITY: Budget = Budget(2_000_000);
/// It is tightened by the places of so many leaders, in at most so many passes over the rules.
pub const LEADERS_FOR_AN_INEQUALITY: usize = 3;
pub const PASSES_FOR_AN_INEQUALITY: usize = 1_000;
/// The samples are the configurations that inputs with so many agents reach, besides the leaders.
pub const AGENTS_FOR_SAMPLES: u64 = 12;
/// There are at most so many, and finding them takes at most so much work.
pub const SAMPLES: usize = 30_000;
pub const WORK_FOR_SAMPLES: u64 = 3_000_000;
/// What one guess costs for each of them.
pub const WORK_PER_SAMPLE: u64 = 100;
/// So many guesses may be needed to make the first one inductive.
pub const GUESSES_FROM_SAMPLES: usize = 40;
/// That so few agents never occur together is a plainer guess than an inequality.
pub const AGENTS_OF_A_PLAIN_GROUP: u64 = 2;
/// The samples that an inequality is fitted to, and the largest value that its least weight may have.
pub const CONSTRAINTS_OF_A_PLANE: usize = 100;
pub const DENOMINATOR_OF_A_PLANE: u32 = 6;
/// An input state is idle if it may start with more agents.
pub const BUSY_AGENTS: u64 = 40;
/// So is a state that gets more, within a first look that may keep so many agents in all.
pub const AGENTS_OF_A_BUSY_STATE: u64 = 100;
pub const ROOM_FOR_FINDING_IDLE_STATES: usize = 300_000;
/// How many such states are looked for.
pub const FURTHER_IDLE_STATES: usize = 12;
/// What each agent of an explored configuration costs.
pub const WORK_FOR_A_BUSY_AGENT: u64 = 5;
/// Of the things that no rule changes, so many are looked at, and so many are split on.
pub const CONSTANTS_LOOKED_AT: usize = 20;
pub const CONSTANTS_SPLIT_ON: usize = 3;
/// Without a verdict: for finding out whether the witness is reached, and for a formula that would rule it out.
pub const WORK_FOR_A_GAP: u64 = 5_000_000;
pub const EFFORT_FOR_A_GAP: u64 = 3_000_000;
/// How often an `always` formula is strengthened, to make it inductive.
pub const STRENGTHENINGS: usize = 300;
pub const QUICK_STRENGTHENINGS: usize = 4;
/// A count in a strengthening is lowered by trying each value, up to this one.
pub const COUNTS_TRIED: u64 = 1_000;
/// Larger protocols are not searched for dead rules.
pub const RULES_FOR_DEAD_RULES: usize = 2_000;
/// Dead rules are not looked for in a protocol that has been reduced so often.
pub const NESTED_REDUCTIONS: usize = 2;

// Recurring goals

/// So many runs to the goal are learnt from witnesses, each of at most so many rules.
pub const WAYS_TO_A_GOAL: usize = 30;
pub const RULES_OF_A_WAY: usize = 40;
/// The search for one of them keeps a count for each state of each configuration.
pub const COUNTS_ON_THE_WAY_TO_A_GOAL: usize = 1_000_000;
/// Where those runs do not suffice, the stage graph gets so many single steps, and the runs of at most so many rules.
pub const STEPS_TO_A_GOAL: usize = 300;
pub const RULES_OF_A_KEPT_WAY: usize = 3;
pub const RANKINGS_FOR_A_GOAL: usize = 3;

// ---- Guessing a predicate

/// With fewer rules a guess gains no time, and the proof is plainer without it.
pub const LEAST_RULES_FOR_A_GUESS: usize = 41;
/// For all runs behind that guess.
pub const WORK_FOR_A_QUICK_GUESS: usize = 30_000_000;
/// It begins with so many inputs of one symbol, and as many mixed ones.
pub const SAMPLES_FOR_A_QUICK_GUESS: usize = 12;
/// It tries an input for each residue, so the modulus is at most this.
pub const MODULUS_OF_A_QUICK_GUESS: i64 = 1_000;
/// Predicates that `infer` tries to prove.
pub const INFERENCE_GUESSES: usize = 40;
/// Inputs that it labels before its first guess.
pub const INFERENCE_SAMPLES: usize = 400;
/// The agents of such an input.
pub const AGENTS_OF_A_SAMPLE: u64 = 30;
/// For listing those inputs.
pub const WORK_FOR_LISTING_SAMPLES: u64 = 2_000_000;
/// For running them.
pub const WORK_FOR_LABELLING_SAMPLES: u64 = 20_000_000;
/// For running a counterexample to a guess, and its neighbours.
pub const WORK_FOR_NEIGHBOURS: u64 = 100_000_000;
/// The input symbols in which those neighbours differ.
pub const SYMBOLS_FOR_NEIGHBOURS: usize = 30;
/// With so few input symbols, every small sum of them is worth a try. At most 4.
pub const SYMBOLS_FOR_ALL_SUMS: usize = 4;
/// The sums that the atoms of a guess may compare.
pub const SUMS: usize = 1_500;
/// Of those, the ones that count a single symbol.
pub const SINGLE_SYMBOLS: usize = 100;
/// The ones that are also tried modulo 2 to 5.
pub const SUMS_WITH_SMALL_MODULI: usize = 200;
/// The divisors of an invariant's modulus are tried below this.
pub const DIVISORS_OF_A_MODULUS: i128 = 100;
/// Multiples of the number of agents that are taken off one invariant.
pub const OFFSETS_OF_AN_INVARIANT: usize = 12;
/// The values that one sum is compared with.
pub const BOUNDS_OF_A_SUM: usize = 64;
/// Of the atoms that fit on one side, the cheapest so many are combined.
pub const ATOMS_COMBINED: usize = 2_000;
/// Of the others, so many are tried in pairs.
pub const ATOMS_PAIRED: usize = 300;
/// How many parts are tried as the first of a disjunction.
pub const FIRST_DISJUNCTS: usize = 60;
/// The parts of one disjunction.
pub const DISJUNCTS: usize = 8;

// ---- Proofs for all values of the parameters

/// What `--effort 1` allows, in the units of a solver's budget.
pub const FAMILY_EFFORT: u64 = 60_000_000;
/// How often a guess may be refuted and made anew.
pub const FAMILY_GUESSES: usize = 10;
/// The states of one sample, by the most agents in a rule.
pub const SAMPLED_STATES: [usize; 5] = [40, 40, 40, 14, 8];
/// The rounds of one loop that a sample takes.
pub const SAMPLED_ROUNDS: usize = 2_000;
/// The steps of one sample.
pub const SAMPLED_STEPS: usize = 40_000;
/// The terms of the text that an index is compared with.
pub const LANDMARKS: usize = 14;
/// An index with no more values than this in all samples together is taken for a flag, and not for a number.
pub const VALUES_OF_A_FLAG: usize = 3;
/// Sets of states that one comparison describes.
pub const SIMPLE_SETS: usize = 160;
/// All sets of states, with the combinations of those.
pub const CANDIDATE_SETS: usize = 3_000;
/// The coefficients of a weight that is solved for.
pub const UNKNOWNS_OF_A_WEIGHT: usize = 120;
/// Splits of one stage that are tried with simple rankings.
pub const SPLITS_WITH_SIMPLE_RANKINGS: usize = 300;
/// Splits that are tried with all rankings.
pub const SPLITS_WITH_ALL_RANKINGS: usize = 24;
/// Splits that are followed by a second, to see whether the two together settle the stage.
pub const SPLITS_FOLLOWED_UP: usize = 4;
/// Weights that are tried for a lowest point.
pub const WEIGHTS_FOR_A_LOWEST_POINT: usize = 40;
/// Traps that are tried as the end of an invariant.
pub const TRAPS_THAT_END_AN_INVARIANT: usize = 20;
/// Sums of the claim that are matched with an invariant.
pub const GUIDED_INVARIANTS: usize = 3;
/// Invariants that are taken where the claim has no sum to guide them.
pub const UNGUIDED_INVARIANTS: usize = 2;
/// The further agents that are named for each sum, to begin with.
pub const FIRST_NAMED_AGENTS: u32 = 2;
/// Origins in one proof.
pub const FAMILY_ORIGINS: usize = 4;
/// How many refuted guesses are searched for the smallest values that refute them.
pub const REFUTED_GUESSES_SEARCHED: usize = 6;
/// How many values are tried one by one, beginning with the smallest.
pub const SMALL_VALUES: usize = 12;
/// No further small value is tried once the instances before it had so many rules together.
pub const RULES_OF_SMALL_VALUES: usize = 30_000;
/// The same for the larger values that the failed proof casts suspicion on.
pub const RULES_OF_LARGE_VALUES: usize = 700_000;
/// Nor is one tried once so many instances have ended unknown.
pub const UNKNOWN_INSTANCES: usize = 2;
/// How many suspect values, with their neighbours, are verified after a proof has failed.
pub const SUSPECT_VALUES: usize = 10;
/// An instance that takes more steps to read gets no quick look at its small inputs.
pub const READING_STEPS_FOR_A_QUICK_LOOK: u64 = 1_500_000;

// ---- Bounds on speed

/// For each bound that is aimed at, how many live rules may be looked at.
pub const RULES_LOOKED_AT_PER_BOUND: usize = 40_000_000;
/// How deep the search nests cases.
pub const NESTED_CASES: usize = 10;
/// The states that the sum of a walk is chosen from.
pub const STATES_FOR_WALKS: usize = 12;
/// A smaller product is bounded as a whole.
pub const LEAST_RULES_FOR_PARTS: usize = 100;
/// Up to so many rules, and with so much effort, the solver is asked for a bound where there is none up to n^3.
pub const RULES_FOR_A_BOUND_BY_SOLVER: usize = 2_000;
pub const EFFORT_FOR_A_BOUND: u64 = 6_000_000;
/// The same for lowering one that there is.
pub const RULES_FOR_A_LOWER_BOUND_BY_SOLVER: usize = 400;
pub const EFFORT_FOR_A_LOWER_BOUND: u64 = 1_000_000;
/// For one of those calls.
pub const BUDGET_FOR_A_BOUND: Budget = Budget(400_000);
/// How many sets of each kind are tried for one split.
pub const SETS_FOR_A_SPLIT: usize = 12;
/// With more states, the pairs that never occur together are not worked out.
pub const STATES_FOR_PAIRS: usize = 200;
/// With more effects, no linear program is tried.
pub const EFFECTS_FOR_A_SOLVED_RANKING: usize = 4_000;
/// Nor is one with more states.
pub const STATES_FOR_A_SOLVED_RANKING: usize = 400;
/// How many linear programs go into one ranking.
pub const PROGRAMS_PER_RANKING: usize = 24;
/// The largest factor that is tried to make its weights whole.
pub const DENOMINATOR_OF_A_RANKING: i64 = 5_040;
/// How many rankings of one state each are proposed at a time.
pub const SINGLE_STATE_RANKINGS: usize = 24;

/// The effort to suggest after one that was not enough.
pub fn next_effort(effort: u32) -> u32 {
    effort.saturating_mul(5).min(MOST_EFFORT)
}
