//! Checks many small changes to one world at once.
//!
//! The saturation can take back only its newest axioms. So it first assumes what no change removes, and then halves
//! the changes again and again, each time assuming what the half in hand keeps.

use rustc_hash::FxHashSet;

use crate::cutting_planes::{Atom, Program};
use crate::error::Result;
use crate::reasoning::SaturationGrounder;
use crate::saturation::{Depth, StepId, Until};

/// For each change to a valid `world`, whether reasoning to `depth` finds it valid. Each fault joins `program` as a clause.
pub(super) fn judge(
    grounder: &mut SaturationGrounder,
    depth: Depth,
    world: &[bool],
    changes: &[&[Atom]],
    program: &mut Program,
) -> Result<Vec<bool>> {
    grounder.reset();
    let kept: Vec<_> = (0..grounder.choices.len())
        .filter(|&choice| world[choice])
        .collect();
    let mut trial = Trial {
        grounder,
        depth,
        world,
        program,
        verdicts: Vec::new(),
    };
    trial.judge_all(changes, &kept)?;
    Ok(trial.verdicts)
}

struct Trial<'t> {
    grounder: &'t mut SaturationGrounder,
    depth: Depth,
    world: &'t [bool],
    program: &'t mut Program,
    verdicts: Vec<bool>,
}

impl Trial<'_> {
    /// `withheld` are the world's choices that are not assumed yet.
    fn judge_all(&mut self, changes: &[&[Atom]], withheld: &[usize]) -> Result<()> {
        self.grounder.control.check()?;
        let flipped: FxHashSet<_> = changes
            .iter()
            .copied()
            .flatten()
            .map(|atom| atom.index())
            .collect();
        let (withheld, common): (Vec<_>, Vec<_>) =
            withheld.iter().partition(|choice| flipped.contains(choice));
        let mark = self.grounder.reasoner.saturation.mark();
        self.assume(&common)?;
        match changes {
            [] => {}
            [flips] => self.judge_one(flips)?,
            _ => {
                let (left, right) = changes.split_at(changes.len() / 2);
                self.judge_all(left, &withheld)?;
                self.judge_all(right, &withheld)?;
            }
        }
        self.grounder.reasoner.saturation.undo(&mark);
        Ok(())
    }

    fn assume(&mut self, choices: &[usize]) -> Result<()> {
        let grounder = &mut *self.grounder;
        let asserted = choices
            .iter()
            .copied()
            .filter(|&choice| grounder.choices[choice].asserts);
        grounder.reasoner.saturation.assume_all(asserted);
        grounder.reasoner.saturation.run_at(
            self.depth,
            Until::RootBreaches,
            f32::INFINITY,
            &grounder.control,
        )
    }

    fn judge_one(&mut self, flips: &[Atom]) -> Result<()> {
        let flips = flips
            .iter()
            .map(|atom| atom.index())
            .filter(|&atom| atom < self.grounder.choices.len());
        let (removed, added): (Vec<_>, Vec<_>) = flips.partition(|&choice| self.world[choice]);
        let known = self.grounder.reasoner.saturation.answers().len();
        self.assume(&added)?;
        let (saturation, watched) = (&self.grounder.reasoner.saturation, &self.grounder.watched);
        let mut faults: Vec<(Vec<StepId>, Option<usize>)> = saturation
            .breaches()
            .iter()
            .map(|&step| (vec![step], None))
            .collect();
        let newly_entailed = saturation.answers()[known..]
            .iter()
            .map(|&(query, _)| query);
        let still_false = newly_entailed
            .filter(|&query| !self.world[watched[query]] && !added.contains(&watched[query]));
        let now_false = removed
            .iter()
            .filter_map(|choice| watched.binary_search(choice).ok());
        for query in still_false.chain(now_false) {
            faults.extend(
                saturation
                    .entailment(query)
                    .map(|steps| (steps, Some(watched[query]))),
            );
        }
        self.verdicts.push(faults.is_empty());
        for (steps, head) in faults {
            let body = saturation
                .uncertain_behind(&steps)
                .into_iter()
                .map(|choice| Atom(choice as u32).is(false));
            self.program
                .add_clause(body.chain(head.map(|choice| Atom(choice as u32).is(true))));
        }
        Ok(())
    }
}
