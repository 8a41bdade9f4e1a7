//! Lessons: short steps, each a question with a scenario to answer it in. `docs/lessons.md` explains their files.

#[cfg(any(test, feature = "gui"))]
mod course;
mod file;
mod markup;
mod step;

#[cfg(any(test, feature = "gui"))]
pub(crate) use course::{COURSE, PARTS};
pub(crate) use markup::Markup;
pub(crate) use step::{Lesson, LessonCheck, LessonControl, LessonStep, LessonTab};
