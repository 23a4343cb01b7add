//! Gaussian quadrature.

/// The 31-point Kronrod rule from the centre outwards: node, weight, weight in its 15-point Gauss rule.
const KRONROD_31: [(f64, f64, f64); 16] = [
    (0.0, 0.10133000701479154, 0.2025782419255613),
    (0.1011420669187175, 0.10076984552387559, 0.0),
    (0.20119409399743451, 0.09917359872179196, 0.19843148532711158),
    (0.29918000715316884, 0.09664272698362368, 0.0),
    (0.3941513470775634, 0.09312659817082532, 0.1861610000155622),
    (0.4850818636402397, 0.08856444305621176, 0.0),
    (0.5709721726085388, 0.08308050282313302, 0.16626920581699392),
    (0.650996741297417, 0.07684968075772038, 0.0),
    (0.7244177313601701, 0.06985412131872826, 0.13957067792615432),
    (0.790418501442466, 0.06200956780067064, 0.0),
    (0.8482065834104272, 0.05348152469092809, 0.10715922046717194),
    (0.8972645323440819, 0.04458975132476488, 0.0),
    (0.937273392400706, 0.03534636079137585, 0.07036604748810812),
    (0.9677390756791391, 0.02546084732671532, 0.0),
    (0.9879925180204854, 0.015007947329316122, 0.03075324199611727),
    (0.9980022986933971, 0.005377479872923349, 0.0),
];

/// The positive nodes of the 10-point Gauss-Legendre rule, with their weights.
const GAUSS_10: [(f64, f64); 5] = [
    (0.14887433898163122, 0.29552422471475287),
    (0.4333953941292472, 0.26926671930999635),
    (0.6794095682990244, 0.21908636251598204),
    (0.8650633666889845, 0.1494513491505806),
    (0.9739065285171717, 0.06667134430868814),
];

/// Bounds the work on an integrand whose rounding noise exceeds the tolerance.
const MAX_HALVINGS: u32 = 16;

/// The integral of `f`, halving each panel until its two rules differ by less than `tolerance`.
///
/// The difference measures the cruder rule, so on smooth integrands the error is far smaller.
pub fn integrate(f: &impl Fn(f64) -> f64, from: f64, to: f64, tolerance: f64) -> f64 {
    refine(f, from, to, tolerance, MAX_HALVINGS)
}

fn refine(f: &impl Fn(f64) -> f64, from: f64, to: f64, tolerance: f64, halvings: u32) -> f64 {
    let (centre, half) = (0.5 * (from + to), 0.5 * (to - from));
    let (mut kronrod, mut gauss) = (0.0, 0.0);
    for (node, kronrod_weight, gauss_weight) in KRONROD_31 {
        let value =
            if node == 0.0 { f(centre) } else { f(centre - half * node) + f(centre + half * node) };
        kronrod += kronrod_weight * value;
        gauss += gauss_weight * value;
    }
    if halvings > 0 && (half * (kronrod - gauss)).abs() > tolerance {
        refine(f, from, centre, tolerance, halvings - 1)
            + refine(f, centre, to, tolerance, halvings - 1)
    } else {
        half * kronrod
    }
}

/// The integral of a gentle `f` by the 10-point rule.
pub fn integrate_once(f: impl Fn(f64) -> f64, from: f64, to: f64) -> f64 {
    let (centre, half) = (0.5 * (from + to), 0.5 * (to - from));
    half * GAUSS_10
        .iter()
        .map(|(node, weight)| weight * (f(centre - half * node) + f(centre + half * node)))
        .sum::<f64>()
}

/// The nodes and weights of that rule.
pub fn gauss_nodes(from: f64, to: f64) -> impl Iterator<Item = (f64, f64)> {
    let (centre, half) = (0.5 * (from + to), 0.5 * (to - from));
    GAUSS_10.into_iter().flat_map(move |(node, weight)| {
        [centre - half * node, centre + half * node].map(|node| (node, half * weight))
    })
}

/// Nodes and weights on `[0, to]`, ten to each panel no wider than `width`.
pub fn fixed_rule(to: f64, width: f64) -> Vec<(f64, f64)> {
    let panels = (to / width).ceil();
    let half = 0.5 * to / panels;
    let mut rule = Vec::with_capacity(10 * panels as usize);
    for panel in 0..panels as u32 {
        let centre = f64::from(2 * panel + 1) * half;
        for (node, weight) in GAUSS_10 {
            rule.push((centre - half * node, half * weight));
            rule.push((centre + half * node, half * weight));
        }
    }
    rule
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sharp_peak_integrates_to_its_arctangent() {
        let value = integrate(&|x| 1.0 / (1.0 + x * x), -50.0, 200.0, 1e-10);
        assert!((value - 200f64.atan() - 50f64.atan()).abs() < 1e-13);
    }

    #[test]
    fn the_fixed_rule_is_exact_for_degree_19() {
        let value: f64 = fixed_rule(1.0, 0.6).iter().map(|(x, w)| w * x.powi(19)).sum();
        assert!((value - 0.05).abs() < 1e-15);
        assert!(fixed_rule(0.0, 0.6).is_empty());
    }
}
