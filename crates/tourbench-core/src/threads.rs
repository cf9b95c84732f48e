//! Threads that the caller lends to a search, since this library starts none.

/// A piece of a search that depends on none of the others that come with it.
pub type Task<'a> = Box<dyn FnOnce() + Send + 'a>;

/// A way to do several tasks at once.
#[derive(Clone, Copy)]
pub struct Threads {
    /// How many tasks run at once.
    pub count: usize,
    /// Does all the tasks, in any order, and returns when they are done.
    pub run_all: fn(Vec<Task>),
}

impl Threads {
    /// The calling thread alone.
    pub(crate) const ONE: Self = Self {
        count: 1,
        run_all: |tasks| {
            for task in tasks {
                task();
            }
        },
    };

    /// The result of `work` on each of `items`, in their order.
    pub(crate) fn map<T: Send, R: Send>(
        self,
        items: impl IntoIterator<Item = T>,
        work: impl Fn(T) -> R + Sync,
    ) -> Vec<R> {
        let items: Vec<T> = items.into_iter().collect();
        let mut results: Vec<Option<R>> = items.iter().map(|_| None).collect();
        let mut tasks: Vec<Task> = Vec::new();
        for (item, result) in items.into_iter().zip(&mut results) {
            tasks.push(Box::new(|| *result = Some(work(item))));
        }
        (self.run_all)(tasks);
        results.into_iter().flatten().collect()
    }
}
