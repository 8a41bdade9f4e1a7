//! The macro that makes a table's struct and its rows from one list.

use std::collections::BTreeMap;

use toml::Value;

use super::{Key, Shape};
#[cfg(feature = "gui")]
use crate::geometry::DomainKind;

/// A type that the value of a key may have.
pub(crate) trait Entry {
    fn shape() -> Shape;

    /// Takes from `other` each key within that a run may change.
    #[cfg(feature = "gui")]
    fn take_editable(&mut self, _other: &Self) {}

    /// Removes each key within that does not apply to a domain of this kind.
    #[cfg(feature = "gui")]
    fn keep_applicable(&mut self, _kind: &DomainKind) {}
}

/// A struct whose fields are keys.
pub(crate) trait Table {
    fn keys() -> &'static [Key];

    /// The value of one key, unless it is left out.
    fn read(&self, name: &str) -> Option<Value>;

    /// Sets one key, if the value is of its type.
    #[cfg(feature = "gui")]
    fn write(&mut self, name: &str, value: Value);
}

/// Declares a table. Each row is a comment, a field and its [`Key`]:
///
/// - `name: Type = default => row;` has a value even if the file gives none.
/// - `name: Option<Type>, or default => row;` remembers that it was left out, and the method `name()` gives its value.
/// - `field as "name": Type => row;` has another name in the file.
///
/// The first paragraph of the comment is the help of the key, and the second is for the manual alone.
macro_rules! table {
    (
        $(#[$attribute:meta])* $visibility:vis struct $table:ident {
            $(
                $(#[doc = $comment:literal])+ $(#[serde $serde:tt])?
                $field:ident $(as $name:literal)?: $type:ty $(= $default:expr)? $(, or $fallback:expr)? => $row:expr;
            )+
        }
        $(and $other:ident: $other_type:ty)?
    ) => {
        #[derive(Debug, Clone, PartialEq, serde::Serialize, serde::Deserialize)]
        #[serde(deny_unknown_fields)]
        $(#[$attribute])*
        $visibility struct $table {
            $($(#[doc = $comment])+ $(#[serde $serde])? $(#[serde(rename = $name)])? pub(crate) $field: $type,)+
            $(#[serde(skip)] $other: $other_type,)?
        }

        impl Default for $table {
            fn default() -> Self {
                Self { $($field: table!(@first $($default,)? Default::default()),)+ $($other: Default::default())? }
            }
        }

        impl $table {
            $($(
                pub(crate) fn $field(&self) -> <$type as IntoIterator>::Item {
                    self.$field.unwrap_or($fallback)
                }
            )?)+
        }

        impl $crate::scenario::keys::Table for $table {
            fn keys() -> &'static [$crate::scenario::keys::Key] {
                static KEYS: std::sync::LazyLock<Vec<$crate::scenario::keys::Key>> = std::sync::LazyLock::new(|| {
                    let blank = $table::default();
                    vec![$($row.beside(
                        table!(@first $($name,)? stringify!($field)),
                        &[$($comment),+],
                        <$type as $crate::scenario::keys::Entry>::shape(),
                        toml::Value::try_from(table!(@first $($fallback,)? &blank.$field)).ok(),
                    )),+]
                });
                &KEYS
            }

            fn read(&self, name: &str) -> Option<toml::Value> {
                match name {
                    $(table!(@first $($name,)? stringify!($field)) => toml::Value::try_from(&self.$field).ok(),)+
                    _ => None,
                }
            }

            #[cfg(feature = "gui")]
            fn write(&mut self, name: &str, value: toml::Value) {
                match name {
                    $(table!(@first $($name,)? stringify!($field)) => _ = value.try_into().map(|value| self.$field = value),)+
                    _ => {}
                }
            }
        }

        impl $crate::scenario::keys::Entry for $table {
            fn shape() -> $crate::scenario::keys::Shape {
                $crate::scenario::keys::Shape::Table(<Self as $crate::scenario::keys::Table>::keys)
            }

            #[cfg(feature = "gui")]
            fn take_editable(&mut self, other: &Self) {
                let mut rows = <Self as $crate::scenario::keys::Table>::keys().iter();
                $(match rows.next().and_then(|row| row.run_edit) {
                    Some(_) => self.$field.clone_from(&other.$field),
                    None => self.$field.take_editable(&other.$field),
                })+
            }

            #[cfg(feature = "gui")]
            fn keep_applicable(&mut self, kind: &$crate::geometry::DomainKind) {
                let mut rows = <Self as $crate::scenario::keys::Table>::keys().iter();
                $(match rows.next().filter(|row| row.applies_in(kind)) {
                    Some(_) => self.$field.keep_applicable(kind),
                    None => self.$field = Self::default().$field,
                })+
            }
        }
    };
    (@first $first:expr $(, $rest:expr)?) => { $first };
}
pub(crate) use table;

/// Gives each of the types the shape before it.
macro_rules! shapes {
    ($($shape:expr => $($type:ty),+;)+) => {
        $($(impl $crate::scenario::keys::Entry for $type {
            fn shape() -> $crate::scenario::keys::Shape {
                $shape
            }
        })+)+
    };
}
pub(crate) use shapes;

shapes! {
    Shape::Number => f64;
    Shape::Count => usize, u32;
    Shape::Switch => bool;
    Shape::Text => String;
    Shape::Any => Value, toml::Table;
    Shape::Named(Box::new(Shape::Number)) => BTreeMap<String, f64>;
}

impl<T: Entry> Entry for [T; 2] {
    fn shape() -> Shape {
        Shape::Pair(Box::new(T::shape()))
    }
}

impl<T: Entry> Entry for Vec<T> {
    fn shape() -> Shape {
        Shape::List(Box::new(T::shape()))
    }

    #[cfg(feature = "gui")]
    fn take_editable(&mut self, other: &Self) {
        self.iter_mut().zip(other).for_each(|(own, other)| own.take_editable(other));
    }

    #[cfg(feature = "gui")]
    fn keep_applicable(&mut self, kind: &DomainKind) {
        self.iter_mut().for_each(|entry| entry.keep_applicable(kind));
    }
}

impl<T: Entry> Entry for Option<T> {
    fn shape() -> Shape {
        T::shape()
    }

    #[cfg(feature = "gui")]
    fn take_editable(&mut self, other: &Self) {
        self.iter_mut().zip(other).for_each(|(own, other)| own.take_editable(other));
    }

    #[cfg(feature = "gui")]
    fn keep_applicable(&mut self, kind: &DomainKind) {
        self.iter_mut().for_each(|entry| entry.keep_applicable(kind));
    }
}

impl<T: Entry> Entry for Box<T> {
    fn shape() -> Shape {
        T::shape()
    }

    #[cfg(feature = "gui")]
    fn keep_applicable(&mut self, kind: &DomainKind) {
        T::keep_applicable(self, kind);
    }
}
