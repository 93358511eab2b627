//! Plays a scenario's steps, and hands each moment to an observer. It remembers none of them.

use std::rc::Rc;

use super::agenda::{Activity, Agenda, Next};
use super::budget::Budget;
use super::clock;
use super::moment::{Happening, Interrupted, Moment, Move, Position};
use super::scenario::{DEFAULT_CLOCK, Scenario, Send, Step};
use crate::data::{Error, ErrorKind, Micros, Result};
use crate::engine::fact::Input;
use crate::engine::{CrashPoint, Query, Session, World, io};
use crate::lang::{Environment, Pause, Process, Wait};

pub type Observer<'a> = &'a mut dyn FnMut(&Player, Moment);

pub struct Player {
    world: Rc<World>,
    program: Rc<str>,
    environment: Rc<Environment>,
    job: Option<Job>,
    agenda: Agenda,
    position: Position,
    goal: Goal,
    budget: Budget,
    /// The phase at which `advance` paused inside a step, so that it need not be looked for twice.
    postponed: Option<Next>,
}

/// How far the current step goes.
#[derive(Default)]
struct Goal {
    /// How many of the agenda's activities it leaves to later steps.
    floor: usize,
    phases: u32,
    is_stepping: bool,
    /// It moved the clock where a drain would have ended.
    has_skipped_ahead: bool,
}

/// One process. After a stop or a crash its queries are gone, and only a cell can still read its names.
struct Job {
    session: Rc<Session>,
    process: Process,
}

impl Drop for Job {
    fn drop(&mut self) {
        self.session.kill();
    }
}

impl Player {
    /// Sets up the scenario's topics, folders and files, and plays none of its steps.
    pub fn new(scenario: &Scenario, traced: bool, observe: Observer) -> Self {
        let world = World::new(scenario.clock.unwrap_or(DEFAULT_CLOCK), scenario.seed, scenario.state_limit, traced);
        let mut player = Self::over(world, scenario.program.clone(), scenario.environment.clone());
        let outcome = set_up(&player.world, scenario);
        player.emit(Happening::Outside, outcome.err(), observe);
        player
    }

    fn over(world: World, program: Rc<str>, environment: Rc<Environment>) -> Self {
        Self {
            world: Rc::new(world),
            program,
            environment,
            job: None,
            agenda: Agenda::default(),
            position: Position::default(),
            goal: Goal::default(),
            budget: Budget::default(),
            postponed: None,
        }
    }

    /// An independent run in which the process has just died.
    pub fn fork_crashed(&self) -> Self {
        let fork = Self::over(World::clone(&self.world), self.program.clone(), self.environment.clone());
        Self { budget: self.budget.clone(), ..fork }
    }

    pub fn world(&self) -> &World {
        &self.world
    }

    pub fn has_active_query(&self) -> bool {
        self.job.as_ref().is_some_and(|job| job.session.queries().iter().any(|query| query.is_active()))
    }

    /// Whether there is a process for a crash to end.
    pub fn is_running(&self) -> bool {
        self.has_active_query() || self.job.as_ref().is_some_and(|job| job.process.has_task())
    }

    /// Whether the current step has done just what a drain would have.
    pub fn is_drained(&self) -> bool {
        !self.goal.has_skipped_ahead && self.is_idle()
    }

    /// The end of the outermost wait that is under way.
    pub fn deadline(&self) -> Option<Micros> {
        match self.agenda.activities.first() {
            Some(Activity::Until { deadline, .. }) => Some(*deadline),
            _ => None,
        }
    }

    /// Whether a drain would do nothing.
    pub fn is_idle(&self) -> bool {
        self.agenda.activities.is_empty() && matches!(self.next(), Next::Finished)
    }

    /// The phase that one more `Step::Phases` would perform, and when.
    pub fn next_move(&self) -> Option<(Move, Micros)> {
        match self.next_or_soonest() {
            Next::Phase { query, batch, phase, at } => Some((Move { query: query.info().clone(), batch, phase }, at)),
            _ => None,
        }
    }

    pub fn play(&mut self, step: &Step, observe: Observer) {
        self.begin(step, observe);
        self.advance(u32::MAX, observe);
    }

    /// Plays the steps that `next` gives, a phase at a time, while `may_go_on` agrees. Gives whether they have ended.
    pub fn play_on(
        &mut self,
        next: &mut dyn FnMut(&Self) -> Option<Step>,
        observe: Observer,
        may_go_on: &mut dyn FnMut() -> bool,
    ) -> bool {
        loop {
            if self.advance(1, observe) {
                let Some(step) = next(self) else { return true };
                self.begin(&step, observe);
            }
            if !may_go_on() {
                return false;
            }
        }
    }

    /// Plays a step up to its first batch. `advance` plays the rest.
    pub fn begin(&mut self, step: &Step, observe: Observer) {
        self.position = Position { step: self.position.step + 1, phases: 0 };
        self.postponed = None;
        self.budget.begin_step();
        let phases = if step.is_paused() { 0 } else { u32::MAX };
        self.goal = Goal { floor: self.agenda.activities.len(), phases, ..Goal::default() };
        match step {
            Step::Start { program, .. } => {
                self.goal.floor = 0;
                self.start(program.as_ref(), observe);
            }
            Step::Exec { code, .. } => {
                self.job().process.begin(code, true);
                self.agenda.push(Activity::Program);
            }
            Step::Wait { duration, .. } => self.agenda.push(self.until(*duration, Vec::new())),
            Step::Drain => {
                self.goal.floor = 0;
                self.agenda.end_with_drain();
            }
            Step::Phases(count) => self.goal = Goal { phases: *count, is_stepping: true, ..Goal::default() },
            Step::Stop => self.stop(None, observe),
            Step::Kill => self.crash(self.next_move().and_then(|(next, _)| next.interrupted()), observe),
            outside => {
                let outcome = self.change_world(outside);
                self.emit(Happening::Outside, outcome.err(), observe);
            }
        }
    }

    /// Plays at most `count` more phases of the step that was begun last, and gives whether that step is over.
    pub fn advance(&mut self, count: u32, observe: Observer) -> bool {
        let end = self.position.phases.saturating_add(count).min(self.goal.phases);
        if !self.goal.is_stepping {
            self.work(self.goal.floor, end, observe);
            return self.agenda.activities.len() <= self.goal.floor || self.position.phases >= self.goal.phases;
        }
        while self.position.phases < end {
            let before = self.position.phases;
            // Stepping is how a person lets time pass for a source that never runs dry.
            if let (true, Next::Phase { at, .. }) = (self.is_idle(), self.next_or_soonest()) {
                self.world.clock.set(at);
                self.goal.has_skipped_ahead = true;
            }
            self.agenda.end_with_drain();
            self.work(0, end, observe);
            if self.position.phases == before {
                return true;
            }
        }
        end == self.goal.phases
    }

    /// Lengthens the `Step::Phases` that was played last.
    pub fn lengthen(&mut self, count: u32, observe: Observer) {
        self.goal.phases = self.position.phases.saturating_add(count);
        self.budget.begin_step();
        self.advance(count, observe);
    }

    fn change_world(&mut self, step: &Step) -> Result<()> {
        let world = &self.world;
        match step {
            Step::Send(send) => return self.send(send),
            Step::Delete { path } => io::delete_path(world, path),
            Step::Expire { topic, partition, before } => io::expire(world, topic, *partition, *before)?,
            Step::Crash(crash) => drop(world.armed_crash.replace(Some(crash.clone()))),
            Step::Slow { batch, takes } => {
                let mut slow = world.slow_batches.borrow_mut();
                slow.retain(|(id, _)| id != batch);
                slow.push((*batch, *takes));
            }
            _ => {}
        }
        Ok(())
    }

    fn send(&self, send: &Send) -> Result<()> {
        let (world, text) = (&*self.world, send.text.clone());
        match &send.input {
            Input::Folder(dir) => io::send_file(world, dir, send.file.as_deref(), text),
            Input::Topic(topic) => {
                io::send_records(world, topic, send.partition, send.key.as_deref(), send.timestamp, text)?
            }
            Input::Port(port) => io::send_socket(world, self.job.as_ref().map(|job| &*job.session), *port, text),
        }
        Ok(())
    }

    fn job(&mut self) -> &mut Job {
        self.job.get_or_insert_with(|| {
            let session = Session::new(self.world.clone());
            Job { process: Process::new(session.clone(), self.environment.clone()), session }
        })
    }

    fn start(&mut self, program: Option<&Rc<str>>, observe: Observer) {
        if self.has_active_query() {
            self.stop(None, observe);
        }
        self.job = None;
        self.agenda = Agenda::default();
        self.program = program.unwrap_or(&self.program).clone();
        let program = self.program.clone();
        self.job().process.begin(&program, false);
        self.agenda.push(Activity::Drain);
        self.agenda.push(Activity::Program);
        self.emit(Happening::Started, None, observe);
    }

    fn stop(&mut self, error: Option<Error>, observe: Observer) {
        if let Some(job) = &self.job {
            job.session.stop_all();
        }
        self.abandon_work();
        self.emit(Happening::Stopped, error, observe);
    }

    fn crash(&mut self, interrupted: Option<Interrupted>, observe: Observer) {
        if let Some(job) = &self.job {
            job.session.kill();
        }
        self.abandon_work();
        self.emit(Happening::Crashed(interrupted), None, observe);
    }

    fn abandon_work(&mut self) {
        self.agenda = Agenda::default();
        while let Some(job) = self.job.as_mut().filter(|job| job.process.has_task()) {
            job.process.abandon();
        }
    }

    fn next(&self) -> Next {
        match (&self.job, self.agenda.activities.last()) {
            (Some(job), _) => self.agenda.next(&job.session),
            (None, Some(Activity::Until { deadline, .. })) => Next::Wake(*deadline),
            (None, _) => Next::Finished,
        }
    }

    fn next_or_soonest(&self) -> Next {
        match (self.next(), &self.job) {
            (Next::Finished, Some(job)) => self.agenda.soonest(&job.session).unwrap_or(Next::Finished),
            (next, _) => next,
        }
    }

    /// Works until only `floor` activities are left, or up to the phase after number `phases` of this step.
    fn work(&mut self, floor: usize, phases: u32, observe: Observer) {
        while self.agenda.activities.len() > floor {
            self.budget.begin_work();
            match self.postponed.take().unwrap_or_else(|| self.next()) {
                Next::Finished => self.agenda.finish_activity(),
                Next::Program => self.resume(observe),
                Next::Wake(at) => {
                    self.world.clock.set(at.max(self.world.clock.get()));
                    self.agenda.finish_activity();
                    self.emit(Happening::Outside, None, observe);
                }
                next @ Next::Phase { .. } if self.position.phases >= phases => {
                    self.postponed = Some(next).filter(|_| !self.goal.is_stepping && phases < self.goal.phases);
                    return self.budget.end_work();
                }
                Next::Phase { query, batch, phase, at } => {
                    self.world.clock.set(at);
                    self.perform(&query, Move { query: query.info().clone(), batch, phase }, observe);
                }
            }
            if let Err(error) = self.budget.check() {
                self.stop((!self.budget.is_refused()).then_some(error), observe);
                self.budget.begin_step();
            }
        }
    }

    fn perform(&mut self, query: &Rc<Query>, next: Move, observe: Observer) {
        self.position.phases += 1;
        self.agenda.give_turn(query);
        let armed = self.world.armed_point(&next.query.label, next.batch);
        let session = self.job().session.clone();
        let outcome = query.step(&session);
        let interrupted = armed.map(|at| Interrupted { query: next.query.clone(), batch: next.batch, at });
        // These two crashes come before their phase does anything.
        let never_began = next
            .interrupted()
            .is_some_and(|before| Some(before.at) == armed && armed != Some(CrashPoint::AfterOffsets));
        if outcome.is_ok() || !never_began {
            self.emit(Happening::Phase(next), None, observe);
        }
        if outcome.is_err() {
            self.crash(interrupted, observe);
        }
    }

    fn resume(&mut self, observe: Observer) {
        let error = match self.job().process.resume() {
            Pause::Waits(wait) => {
                self.budget.count_wait();
                self.wait(wait);
                return self.emit(Happening::Program, None, observe);
            }
            Pause::Failed(error) if error.kind() == ErrorKind::Crash => return self.crash(None, observe),
            Pause::Failed(error) => Some(error),
            Pause::Done => None,
        };
        self.agenda.finish_activity();
        self.emit(Happening::Program, error, observe);
    }

    fn wait(&mut self, wait: Wait) {
        let active =
            || self.job.iter().flat_map(|job| job.session.queries()).filter(|query| query.is_active()).collect();
        let activity = match wait {
            Wait::Idle(query) => Activity::Advance(query),
            Wait::Sleep(duration) => self.until(duration, Vec::new()),
            Wait::Ended(query, Some(timeout)) => self.until(timeout, vec![query]),
            Wait::AnyEnded(Some(timeout)) => self.until(timeout, active()),
            Wait::Ended(query, None) if !query.is_active() => return,
            // A query that ends by itself has done so inside `start()`, so this wait is for ever.
            Wait::Ended(_, None) | Wait::AnyEnded(None) => {
                self.job().process.abandon();
                return self.agenda.finish_activity();
            }
        };
        self.agenda.push(activity);
    }

    fn until(&self, duration: Micros, or_end_of: Vec<Rc<Query>>) -> Activity {
        Activity::Until { deadline: self.world.clock.get().saturating_add(duration).min(clock::END_OF_TIME), or_end_of }
    }

    fn emit(&mut self, happening: Happening, error: Option<Error>, observe: Observer) {
        let (facts, writes) = (self.world.take_facts(), self.world.store.take_writes());
        let moment = Moment { happening, position: self.position, clock: self.world.clock.get(), facts, writes, error };
        self.budget.count(&moment);
        observe(self, moment);
    }
}

fn set_up(world: &World, scenario: &Scenario) -> Result<()> {
    for (name, partitions) in &scenario.topics {
        io::create_topic(world, name, *partitions);
    }
    for folder in &scenario.folders {
        io::create_folder(world, folder);
    }
    for send in scenario.sends() {
        if let Input::Folder(dir) = &send.input {
            io::create_folder(world, dir);
        }
    }
    for (path, text) in &scenario.files {
        let (dir, name) = path.rsplit_once('/').unwrap_or(("", path));
        io::send_file(world, dir, Some(name), text.clone());
    }
    Ok(())
}
