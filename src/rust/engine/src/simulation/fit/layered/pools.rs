//! A trial's products at any variance ratios. Clusters of one shape are summed once, so that a
//! search need not visit their units again.

use crate::simulation::data::units::{Unit, UnitData};
use crate::simulation::fit::estimates::Ratios;
use crate::simulation::fit::products::{Products, Rows};

/// Numbers in one kind of product, over all pools. More would save nothing, and cost memory.
const ROOM: usize = 1 << 13;

/// The clusters that have `length` units, each of `size` people.
#[derive(Clone, Debug)]
struct Pool {
    size: f64,
    length: f64,
    count: f64,
    /// The products of their units, of themselves and of their people.
    parts: [Products; 3],
}

impl Pool {
    /// As `Products::absorb`, for all of them.
    #[inline(always)]
    fn absorb_into(&self, values: &mut [f64], ratios: Ratios) -> f64 {
        let Self { size, length, .. } = *self;
        let [units, clusters, people] = [0, 1, 2].map(|i| &self.parts[i].values);
        let unit = 1.0 + size * ratios.unit;
        let shared = ratios.cluster + ratios.person / size;
        let whole = unit + shared * size * length;
        let pulls = [ratios.unit / unit, shared / (unit * whole)];
        for ((value, units), clusters) in values.iter_mut().zip(units).zip(clusters) {
            *value = *value - pulls[0] * units - pulls[1] * clusters;
        }
        let mut determinant = (length - 1.0) * unit.ln() + whole.ln();
        if ratios.person != 0.0 {
            let person = 1.0 + length * ratios.person;
            let pull = ratios.person / person;
            values.iter_mut().zip(people).for_each(|(value, people)| *value -= pull * people);
            determinant += (size - 1.0) * person.ln();
        }
        self.count * determinant
    }
}

#[derive(Clone, Debug)]
pub struct Pools {
    cells: Products,
    /// Those past `used` are kept for their memory.
    pools: Vec<Pool>,
    used: usize,
    /// The clusters that are in no pool.
    others: Vec<usize>,
}

impl Pools {
    pub fn new(terms: usize) -> Self {
        Self { cells: Products::new(terms), pools: Vec::new(), used: 0, others: Vec::new() }
    }

    #[inline(always)]
    pub fn fill<const L: usize>(&mut self, rows: Rows<L>, data: &UnitData<L>, has_people: bool) {
        self.cells.values.fill(0.0);
        self.cells.add_cells(rows, &data.units);
        self.used = 0;
        self.others.clear();
        for (i, cluster) in data.clusters.iter().enumerate() {
            let own = &data.units[cluster.units.clone()];
            let Some(Pool { count, parts: [units, clusters, people], .. }) = self.pool_for(own)
            else {
                self.others.push(i);
                continue;
            };
            *count += 1.0;
            units.add_units(rows, own, |_| 1.0);
            clusters.add_sum(rows, own, 1.0, |_| [1.0; L]);
            if has_people {
                people.add_people(rows, own, 1.0);
            }
        }
    }

    /// `None` if the units differ in size, or a new pool has no room.
    #[inline(always)]
    fn pool_for<const L: usize>(&mut self, units: &[Unit<L>]) -> Option<&mut Pool> {
        let (size, length) = (units[0].size, units.len() as f64);
        units.iter().all(|unit| unit.size == size).then_some(())?;
        let is_theirs = |pool: &Pool| pool.size == size && pool.length == length;
        if let Some(place) = self.pools[..self.used].iter().position(is_theirs) {
            return Some(&mut self.pools[place]);
        }
        (self.used * self.cells.values.len() < ROOM).then_some(())?;
        if self.used == self.pools.len() {
            let parts = std::array::from_fn(|_| self.cells.clone());
            self.pools.push(Pool { size, length, count: 0.0, parts });
        }
        let pool = &mut self.pools[self.used];
        (pool.size, pool.length, pool.count) = (size, length, 0.0);
        pool.parts.iter_mut().for_each(|part| part.values.fill(0.0));
        self.used += 1;
        Some(pool)
    }

    /// Puts the products of the `data` that filled these in `work`. Gives the logarithm of the
    /// determinant of their covariance.
    #[inline(always)]
    pub fn products_at<const L: usize>(
        &self,
        rows: Rows<L>,
        data: &UnitData<L>,
        ratios: Ratios,
        work: &mut Products,
    ) -> f64 {
        work.values.copy_from_slice(&self.cells.values);
        let mut determinant = 0.0;
        for pool in &self.pools[..self.used] {
            determinant += pool.absorb_into(&mut work.values, ratios);
        }
        for &i in &self.others {
            determinant += work.absorb(rows, &data.units[data.clusters[i].units.clone()], ratios);
        }
        determinant
    }
}
