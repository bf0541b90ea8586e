//! A fast, repeatable runtime for BDI agent programs.
