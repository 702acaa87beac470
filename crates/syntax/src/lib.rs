//! Lossless syntax trees and the formatter.
