//! Runs jobs on any number of threads, and delivers their output in the order of the jobs.
//!
//! There is no reading thread and no writing thread. Each worker takes the next job under a lock, and whoever
//! has output for the oldest job delivers it, with all that was waiting behind it. So one thread alone runs the
//! same code as many, and never waits.

use std::{
    any::Any,
    collections::VecDeque,
    marker::PhantomData,
    sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError, mpsc},
    thread,
    time::Duration,
};

use crate::{
    halt::Halt,
    input::{Inputs, Job, Jobs, Origin, Part, Reader},
    output::{Console, Notice},
};

/// The output that may wait for its turn, in pieces: 40 MB. Past it, threads that are ahead pause.
const BACKLOG: usize = 320;
/// What an event costs beyond its contents, in bytes. It bounds the number of jobs that are ahead.
const EVENT: usize = 256;
const TICK: Duration = Duration::from_millis(100);
const STACK: usize = 8 << 20;

/// One thread's share of a task. A document that cannot be read to its end gets no call of `end`.
pub(crate) trait Worker {
    type Parcel: Send + 'static;

    fn begin(&mut self, origin: &Origin, part: Part);
    fn push(&mut self, text: &str, outlet: &Outlet<'_, Self::Parcel>) -> Result<(), Halt>;
    fn end(&mut self, origin: &Origin, outlet: &Outlet<'_, Self::Parcel>) -> Result<(), Halt>;
    /// `push` and `end` at once, which saves a short document the search for settled rows.
    fn end_with(
        &mut self,
        text: &str,
        origin: &Origin,
        outlet: &Outlet<'_, Self::Parcel>,
    ) -> Result<(), Halt> {
        self.push(text, outlet)?;
        self.end(origin, outlet)
    }
    /// Comes before each read within a document, which may block.
    fn pause(&mut self, outlet: &Outlet<'_, Self::Parcel>) -> Result<(), Halt> {
        self.flush(outlet)
    }

    /// Sends all output that is ready.
    fn flush(&mut self, outlet: &Outlet<'_, Self::Parcel>) -> Result<(), Halt>;
    /// All documents of this file have been given to one worker or another.
    fn end_file(&mut self, _file: &Arc<str>, _outlet: &Outlet<'_, Self::Parcel>) -> Result<(), Halt> {
        Ok(())
    }
}

/// Takes the workers' parcels in order.
pub(crate) trait Sink: Send + 'static {
    type Parcel: Send + 'static;

    fn take(&mut self, parcel: Self::Parcel) -> Result<(), Halt>;
    /// Whether it holds output back, and needs `tick` to let go of it when the input is slow.
    fn needs_ticks(&self) -> bool {
        false
    }
    fn tick(&mut self) -> Result<(), Halt> {
        Ok(())
    }
}

/// Where the output of one job goes.
pub(crate) struct Outlet<'a, P>(&'a Submit<'a>, PhantomData<P>);

type Submit<'a> = dyn Fn(Event, usize) -> Result<(), Halt> + 'a;

impl<P: Send + 'static> Outlet<'_, P> {
    /// `size` is the memory that the parcel takes while it waits.
    pub(crate) fn send(&self, parcel: P, size: usize) -> Result<(), Halt> {
        self.0(Event::Parcel(Box::new(parcel)), size)
    }

    pub(crate) fn notify(&self, notice: Notice) -> Result<(), Halt> {
        self.0(Event::Notice(notice), 0)
    }
}

/// Parcels, workers and the sink travel without their types, so that all tasks share one compiled pipeline.
enum Event {
    Parcel(Box<dyn Any + Send>),
    Notice(Notice),
    /// The job's last event.
    End(Result<(), Halt>),
    /// What follows the last job.
    NoMoreJobs,
}

/// One thread's way to run a job.
type Runner = Box<dyn FnMut(Job, &Submit<'_>) -> Result<(), Halt>>;
type NewRunner = Box<dyn Fn() -> Runner + Send + Sync>;

trait AnySink: Any + Send {
    fn take(&mut self, parcel: Box<dyn Any + Send>) -> Result<(), Halt>;

    fn tick(&mut self) -> Result<(), Halt>;
}

impl<S: Sink> AnySink for S {
    fn take(&mut self, parcel: Box<dyn Any + Send>) -> Result<(), Halt> {
        Sink::take(self, *parcel.downcast().expect("the workers send what the sink takes"))
    }

    fn tick(&mut self) -> Result<(), Halt> {
        Sink::tick(self)
    }
}

/// Gives every document to a worker, and the workers' parcels to the sink, until either halts.
pub(crate) fn run<W: Worker + 'static, S: Sink<Parcel = W::Parcel>>(
    inputs: &'static Inputs,
    console: &'static Console,
    new_worker: impl Fn() -> W + Send + Sync + 'static,
    sink: S,
) -> (S, Result<(), Halt>) {
    let new_runner = move || -> Runner {
        let mut reader = Reader::new(inputs, console, new_worker());
        Box::new(move |job, submit| reader.run(job, &Outlet(submit, PhantomData)))
    };
    let ticks = console.expect_progress(inputs) || sink.needs_ticks();
    let (sink, outcome) = run_any(inputs, console, Box::new(new_runner), Box::new(sink), ticks);
    (*(sink as Box<dyn Any>).downcast().expect("it is the same sink"), outcome)
}

fn run_any(
    inputs: &'static Inputs,
    console: &'static Console,
    new_runner: NewRunner,
    sink: Box<dyn AnySink>,
    ticks: bool,
) -> (Box<dyn AnySink>, Result<(), Halt>) {
    let threads = inputs.threads();
    let (finish, finished) = mpsc::channel();
    // Threads are never joined, since one may be blocked on a pipe long after `--limit` is reached.
    let pipeline: &'static _ = crate::leak(Pipeline {
        inputs,
        console,
        new_runner,
        jobs: Mutex::new(Some((0, Jobs::new(inputs, threads, console)))),
        order: Mutex::new(Order {
            oldest: 0,
            events: VecDeque::new(),
            size: 0,
            delivering: false,
            halted: false,
        }),
        room: Condvar::new(),
        sink: Mutex::new(Some(sink)),
        finish,
    });
    if (threads == 1 && !ticks) || !pipeline.spawn(threads - 1) {
        pipeline.work(0);
    }
    let outcome = loop {
        if let Ok(outcome) = finished.recv_timeout(TICK) {
            break outcome;
        }
        console.show_progress();
        if let Some(Err(halt)) = lock(&pipeline.sink).as_mut().map(|sink| sink.tick()) {
            break Err(halt);
        }
    };
    (lock(&pipeline.sink).take().expect("only this call takes the sink"), outcome)
}

struct Pipeline {
    inputs: &'static Inputs,
    console: &'static Console,
    new_runner: NewRunner,
    /// The number of the next job, and the jobs from it on.
    jobs: Mutex<Option<(usize, Jobs)>>,
    order: Mutex<Order>,
    /// Signals that the backlog has shrunk.
    room: Condvar,
    sink: Mutex<Option<Box<dyn AnySink>>>,
    finish: mpsc::Sender<Result<(), Halt>>,
}

/// Unless a thread is delivering, the oldest job has no events.
struct Order {
    oldest: usize,
    /// For each job from the oldest on, its undelivered events with their sizes.
    events: VecDeque<VecDeque<(Event, usize)>>,
    size: usize,
    delivering: bool,
    halted: bool,
}

impl Pipeline {
    fn spawn(&'static self, more: usize) -> bool {
        thread::Builder::new().stack_size(STACK).spawn(move || self.work(more)).is_ok()
    }

    /// Runs jobs until there are none. Each thread starts the next of `more` once it has found a job.
    fn work(&'static self, mut more: usize) {
        let mut runner = None;
        while let Some((number, job)) = self.next_job() {
            let Some(job) = job else {
                self.submit(number, Event::NoMoreJobs, 0).ok();
                break;
            };
            if more > 0 {
                self.spawn(std::mem::take(&mut more) - 1);
            }
            let runner = runner.get_or_insert_with(&self.new_runner);
            let outcome = runner(job, &|event, size| self.submit(number, event, size));
            let halted = outcome.is_err();
            if self.submit(number, Event::End(outcome), 0).is_err() || halted {
                break;
            }
        }
    }

    fn next_job(&self) -> Option<(usize, Option<Job>)> {
        let mut guard = lock(&self.jobs);
        let (next, jobs) = guard.as_mut()?;
        let (number, job) = (*next, jobs.next());
        *next += 1;
        if job.is_none() {
            *guard = None;
        }
        Some((number, job))
    }

    fn submit(&self, job: usize, event: Event, size: usize) -> Result<(), Halt> {
        let backlog = self.inputs.piece.saturating_mul(BACKLOG);
        let mut order = lock(&self.order);
        let place = job - order.oldest;
        if order.events.len() <= place {
            order.events.resize_with(place + 1, VecDeque::new);
        }
        order.events[place].push_back((event, size + EVENT));
        order.size += size + EVENT;
        if !order.delivering {
            order.delivering = true;
            while !order.halted
                && let Some((event, size)) = order.events.front_mut().and_then(VecDeque::pop_front)
            {
                if let Event::End(Ok(())) = event {
                    order.events.pop_front();
                    order.oldest += 1;
                } else {
                    drop(order);
                    let outcome = self.deliver(event);
                    order = lock(&self.order);
                    order.halted = outcome.is_some_and(|outcome| self.finish.send(outcome).is_ok());
                }
                if order.size > backlog {
                    self.room.notify_all();
                }
                order.size -= size;
            }
            order.delivering = false;
        }
        // A job with nothing waiting goes on, or the oldest could be held up by those behind it.
        let must_wait = |order: &mut Order| {
            let waiting = job.checked_sub(order.oldest).is_some_and(|place| !order.events[place].is_empty());
            waiting && order.size > backlog && !order.halted
        };
        let order = self.room.wait_while(order, must_wait).unwrap_or_else(PoisonError::into_inner);
        if order.halted { Err(Halt::Enough) } else { Ok(()) }
    }

    /// The outcome of the whole run, if this event ends it.
    fn deliver(&self, event: Event) -> Option<Result<(), Halt>> {
        match event {
            Event::Parcel(parcel) => lock(&self.sink).as_mut()?.take(parcel).err().map(Err),
            Event::Notice(notice) => {
                self.console.notify(&notice);
                None
            }
            Event::End(outcome) => outcome.err().map(Err),
            Event::NoMoreJobs => Some(Ok(())),
        }
    }
}

/// A panic ends the process, so no lock is ever found poisoned.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
