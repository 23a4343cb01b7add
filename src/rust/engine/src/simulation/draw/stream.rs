//! Each trial's own random stream.

use rand::SeedableRng;
pub use rand_chacha::ChaCha8Rng as Stream;

/// The streams of one seed.
#[derive(Clone, Debug)]
pub struct Streams {
    unused: Stream,
    current: Stream,
}

impl Streams {
    pub fn new(seed: i64) -> Self {
        let unused = Stream::seed_from_u64(seed as u64);
        Self { current: unused.clone(), unused }
    }

    /// The beginning of this trial's stream. A clone is quicker than resetting the position.
    pub fn start(&mut self, trial: u64) -> &mut Stream {
        self.current = self.unused.clone();
        self.current.set_stream(trial);
        &mut self.current
    }
}
