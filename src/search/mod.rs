//! Selections and further navigation.
