"""From bytes to text, trees and tables, and back: what all formats are built on."""
