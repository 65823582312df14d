//! Results that jobs share, such as prices, kept so that no result depends on the jobs' timing.
//!
//! What earlier batches left is *settled*. It is free, and new results may build on it. What the present
//! batch has found is charged to every job that uses it, as if that job had been the first.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, RwLock};

use super::effort::{Halt, Work};

pub type Settled<K, V> = BTreeMap<K, Arc<V>>;

pub struct Memo<K, V> {
    settled: RwLock<Arc<Settled<K, V>>>,
    /// Each with the work that it took.
    fresh: Mutex<BTreeMap<K, (Arc<V>, u64)>>,
}

impl<K, V> Default for Memo<K, V> {
    fn default() -> Self {
        Self {
            settled: RwLock::default(),
            fresh: Mutex::default(),
        }
    }
}

const POISONED: &str = "no holder panics";

impl<K: Ord + Copy, V> Memo<K, V> {
    pub fn settled(&self) -> Arc<Settled<K, V>> {
        Arc::clone(&self.settled.read().expect(POISONED))
    }

    /// `compute` has `allowance`, and must depend only on the key and on what is settled. No lock is held
    /// meanwhile, since it may run jobs of its own.
    pub fn get(
        &self,
        key: K,
        allowance: u64,
        work: &mut Work,
        compute: impl FnOnce(&mut Work) -> V,
    ) -> Result<Arc<V>, Halt> {
        if let Some(known) = self.settled().get(&key) {
            return Ok(Arc::clone(known));
        }
        work.spend(1)?;
        let known = self.fresh.lock().expect(POISONED).get(&key).cloned();
        let (value, cost) = known.unwrap_or_else(|| {
            let mut own = Work::new(allowance, work.clock);
            let found = (Arc::new(compute(&mut own)), own.spent());
            let mut fresh = self.fresh.lock().expect(POISONED);
            fresh.entry(key).or_insert(found).clone()
        });
        work.pay_once(&value, cost).map(|()| value)
    }

    /// Called between batches.
    pub fn settle(&self) {
        let fresh = std::mem::take(&mut *self.fresh.lock().expect(POISONED));
        let mut settled = self.settled.write().expect(POISONED);
        Arc::make_mut(&mut settled).extend(fresh.into_iter().map(|(key, (value, _))| (key, value)));
    }
}
