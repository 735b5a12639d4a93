#![allow(unused)]
//! The built-in functions that need the editor.
