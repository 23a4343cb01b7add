//! Against every word in the arms that meets the definition of a possible allocation.

use super::balance::Balance;
use super::chance::{Chance, Purpose};
use super::listing::Listing;
use super::pool::Keep;
use super::quotas::{Quotas, MOST_STEPS};
use super::sample::Sample;
use super::scores::ranked;
use super::waves::{Randomisation, Wave};
use crate::fit::covariates::Covariate;
use crate::schedule::Scheduler;

/// Strata and ratios: even, odd, lone, unequal, with shares that are whole in only some strata, and
/// with totals that are not whole, or could leave an arm under two.
const SHAPES: [(&[usize], &[f64]); 13] = [
    (&[8], &[3., 5.]),
    (&[3, 5, 1], &[4., 5.]),
    (&[1, 1, 2, 5], &[2., 7.]),
    (&[2, 2, 3], &[2., 2., 3.]),
    (&[1, 2, 3], &[1., 2., 3.]),
    (&[3, 2, 2], &[1., 2., 2., 2.]),
    (&[4, 3, 1], &[4., 1., 1., 2.]),
    (&[2, 2, 2, 1], &[1., 1.]),
    (&[3, 3, 2], &[1., 2.]),
    (&[4, 3], &[1., 1., 1.]),
    (&[4, 3], &[1., 1., 2.]),
    (&[1, 2, 4], &[3., 1.]),
    (&[2, 3, 1], &[1., 1., 1., 1.]),
];

fn in_ratio(sizes: &[usize], ratio: &[f64]) -> Quotas {
    let (keep, balance) = (Keep { share: 1.0, least: 0.0 }, Balance::new(&[], &[], ratio.len()));
    let waves = vec![Wave { ratio: ratio.to_vec(), keep, balance, cut: 0.0, acceptable: 0.0 }];
    let (strata, wave_of) = (sizes.to_vec(), vec![0; sizes.iter().sum()]);
    Randomisation { strata, wave_of, waves, seed: 0, names: Vec::new() }.stage(0, &[]).quotas
}

fn by_definition(sizes: &[usize], ratio: &[f64]) -> Vec<Vec<u8>> {
    let (n, k, whole) = (sizes.iter().sum::<usize>(), ratio.len(), ratio.iter().sum::<f64>());
    let word = |number: usize| (0..n as u32).rev().map(move |i| (number / k.pow(i) % k) as u8);
    let count = |own: &[u8], arm: usize| own.iter().filter(|&&at| at == arm as u8).count();
    let is_fair = |own: &[u8]| {
        let gap = |arm: usize| count(own, arm) as f64 * whole - own.len() as f64 * ratio[arm];
        (0..k).all(|arm| gap(arm).abs() < whole)
    };
    let is_possible = |all: &Vec<u8>| {
        let mut rest = &all[..];
        let mut next = |size: usize| {
            let own;
            (own, rest) = rest.split_at(size);
            own
        };
        is_fair(all) && sizes.iter().all(|&size| is_fair(next(size)))
    };
    let words = (0..k.pow(n as u32)).map(|number| word(number).collect());
    let mut fair = Vec::from_iter(words.filter(is_possible));
    let has_two_each = |all: &Vec<u8>| (0..k).all(|arm| count(all, arm) >= 2);
    if fair.iter().any(has_two_each) {
        fair.retain(has_two_each);
    }
    fair
}

#[test]
fn the_listing_and_its_count_follow_the_definition() {
    let scheduler = Scheduler::new(1, &|_, _| true);
    for (sizes, ratio) in SHAPES {
        let (quotas, expected) = (in_ratio(sizes, ratio), by_definition(sizes, ratio));
        let mut listed = Vec::new();
        Listing::new(&quotas, &Balance::new(&[], &[], ratio.len()))
            .up_to(0.0, (1.0, &scheduler.monitor()), &mut |arms, _| listed.push(arms.to_vec()))
            .unwrap();
        listed.sort();
        assert_eq!(listed, expected);
        assert_eq!(quotas.count(MOST_STEPS), expected.len() as f64);
    }
}

#[test]
fn a_fresh_sample_is_uniform_on_the_possible_allocations_and_scores_as_the_listing_does() {
    let scheduler = Scheduler::new(1, &|_, _| true);
    for (sizes, ratio) in SHAPES {
        let (quotas, all) = (in_ratio(sizes, ratio), by_definition(sizes, ratio));
        let column = |power: usize| (0..quotas.clusters).map(move |i| (i * power % 11) as f64);
        let columns = Vec::from_iter((1..10).map(|power| Vec::from_iter(column(power))));
        let balance = Balance::new(
            &Vec::from_iter(columns.iter().map(|own| Covariate::Number(own))),
            &vec![true; quotas.clusters],
            ratio.len(),
        );
        let mut scores = vec![0.0; all.len()];
        let mut note =
            |arms: &[u8], score| scores[all.binary_search(&arms.to_vec()).unwrap()] = score;
        Listing::new(&quotas, &balance)
            .up_to(f64::INFINITY, (1.0, &scheduler.monitor()), &mut note)
            .unwrap();
        let (mut counts, each) = (vec![0f64; all.len()], 40.0);
        for seed in 0..each as i64 * all.len() as i64 {
            let mut sample = Sample::new(&quotas, &balance, Chance::new(seed, &[], Purpose::Draw));
            let score = sample.shuffle();
            let place = all.binary_search(&sample.arms().to_vec()).unwrap();
            assert!((score - scores[place]).abs() < 1e-12);
            counts[place] += 1.0;
        }
        let chi_square: f64 = counts.iter().map(|count| (count - each).powi(2) / each).sum();
        let df = all.len() as f64 - 1.0;
        assert!((chi_square - df).abs() < 4.0 * (2.0 * df).sqrt(), "{sizes:?}: {chi_square}");
    }
}

#[test]
fn a_rank_is_exact_among_many_close_and_tied_scores() {
    let scores = Vec::from_iter((0..400_000u64).map(|i| match i % 4 {
        0 => 0.0,
        1 => 1.5,
        2 => f64::from_bits(1.5f64.to_bits() + i * 7919 % 70_001),
        _ => (i * 7919 % 100_003) as f64 / 1e4,
    }));
    let mut sorted = scores.clone();
    sorted.sort_by(f64::total_cmp);
    let pass = |visit: &mut dyn FnMut(&[f64])| {
        scores.chunks(1000).for_each(visit);
        Ok(())
    };
    for rank in [0, 99_999, 100_010, 150_000, 215_003, 300_000, 350_000, 399_999] {
        assert_eq!(ranked(&pass, rank), Ok((sorted[rank], sorted[399_999])));
    }
}
