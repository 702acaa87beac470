//! The planner against trying every order.

use adammc_analysis::ModelInfo;
use adammc_network::{Change, Stage};
use adammc_plan::{Obstacle, Outcome};
use fastrand::Rng;

use crate::{encoding, model, plan, random, seeds, verdicts, with_stages};

const MOST_CHANGES: usize = 5;

/// Each way to spread the changes over exactly `count` batches, with a drain between any two.
fn orders(changes: &[Change], count: usize) -> impl Iterator<Item = Vec<Stage>> {
    (0..count.pow(changes.len() as u32)).filter_map(move |code| {
        let batch_of = |index: usize| code / count.pow(index as u32) % count;
        let mut pairs = (0..changes.len()).flat_map(|later| (0..later).map(move |it| (it, later)));
        if pairs.any(|(a, b)| changes[a].switch == changes[b].switch && batch_of(a) >= batch_of(b))
        {
            return None;
        }
        let mut stages = Vec::new();
        for batch in 0..count {
            let members = (0..changes.len()).filter(|&it| batch_of(it) == batch);
            let members: Vec<Change> = members.map(|it| changes[it]).collect();
            stages.extend([Stage::Drain, Stage::Batch((!members.is_empty()).then_some(members)?)]);
        }
        Some(stages.split_off(1))
    })
}

fn is_safe(info: &ModelInfo, stages: &[Stage]) -> bool {
    verdicts(&with_stages(info, stages)).all(|holds| holds)
}

fn fewest_batches(info: &ModelInfo) -> Option<usize> {
    let changes: Vec<Change> = encoding(info).network.update.changes().collect();
    (1..=changes.len()).find(|&count| orders(&changes, count).any(|it| is_safe(info, &it)))
}

fn assert_is_a_best_plan(info: &ModelInfo, stages: &[Stage], text: &str) {
    let changes: Vec<Change> = encoding(info).network.update.changes().collect();
    let batches: Vec<&Stage> = stages.iter().filter(|&stage| *stage != Stage::Drain).collect();
    assert_eq!(Some(batches.len()), fewest_batches(info), "{text}");
    let has_these_batches = |order: Vec<Stage>| order.iter().step_by(2).eq(batches.iter().copied());
    assert!(orders(&changes, batches.len()).any(has_these_batches), "no order: {text}");
    assert!(is_safe(info, stages), "unsafe: {text}");
    for drain in (0..stages.len()).filter(|&index| stages[index] == Stage::Drain) {
        let fewer = [&stages[..drain], &stages[drain + 1..]].concat();
        assert!(!is_safe(info, &fewer), "needless drain: {text}");
    }
}

#[test]
fn the_planner_agrees_with_trying_every_order() {
    let (mut long_plans, mut with_drains, mut faulty, mut conflicts) = (0, 0, 0, 0);
    for seed in seeds(150) {
        let rng = &mut Rng::with_seed(seed);
        let network = random::network(rng, MOST_CHANGES);
        let with =
            |specs: &[String]| format!("network N{seed} {{\n{}{}}}", network.items, specs.concat());
        let specs: Vec<String> = (0..rng.usize(1..=3)).map(|it| network.spec(rng, it)).collect();
        let text = with(&specs);
        let info = model(&text);
        match plan(&info).unwrap() {
            Outcome::Planned(plan) => {
                assert!(plan.has_fewest_batches && plan.needs_every_drain, "{text}");
                assert_is_a_best_plan(&info, &plan.stages, &text);
                long_plans += usize::from(plan.batches() > 2);
                with_drains += usize::from(plan.drains() > 0);
            }
            Outcome::Impossible(Obstacle::Faulty { before, after }) => {
                let blamed = &specs[*before.iter().chain(&after).next().unwrap()];
                assert_eq!(fewest_batches(&info), None, "{blamed}{text}");
                faulty += 1;
            }
            Outcome::Impossible(Obstacle::Conflict { specs: blamed, is_minimal, .. }) => {
                let blamed: Vec<String> = blamed.iter().map(|&it| specs[it].clone()).collect();
                assert_eq!(fewest_batches(&model(&with(&blamed))), None, "{text}");
                for left_out in (0..blamed.len()).filter(|_| is_minimal) {
                    let others = [&blamed[..left_out], &blamed[left_out + 1..]].concat();
                    assert_ne!(fewest_batches(&model(&with(&others))), None, "{text}");
                }
                conflicts += usize::from(is_minimal);
            }
            Outcome::Unknown { reason } => panic!("{reason}: {text}"),
        }
    }
    let tally = [long_plans, with_drains, faulty, conflicts];
    println!("long plans, plans with drains, faulty networks, conflicts: {tally:?}");
    assert!(tally.iter().all(|&count| count >= 3), "{tally:?}");
}
