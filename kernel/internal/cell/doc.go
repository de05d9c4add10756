// Package cell turns the cells of a notebook into Go packages. It parses,
// type-checks and rewrites, and starts no process.
//
// # One package for every cell
//
// A [Notebook] keeps every declaration as source. [Notebook.Prepare] makes of a
// cell a [Unit]: a package main that holds the cell's statements in a function
// Run, together with all the declarations that they reach. No unit imports
// another. Lower-case fields and methods, type identity and inlining therefore
// work as they do in a single program, and a cell that only declares needs no build.
//
// Units meet in the dynamic linker, where the first definition of a symbol wins.
// A variable's symbol is made from its name and the layout of its type, so all
// units share its memory. A type's symbol is made from all the code that the
// type and its methods reach, so units agree on a type exactly when it is the
// same. These hashes stand in identifiers between marks, which package relabel
// removes from the compiled archive.
//
// Nothing in a unit depends on the cell's number, and the constants of its
// statements are passed to Run as data. A cell that is run again, as it was or
// with other numbers, gives the same unit.
//
// # Redefinition
//
// An entity is one version of a declaration, and never changes. A cell that
// declares a name again has the declarations that use the name checked again,
// which makes new entities of them. A variable follows its type to the new
// version if the layout is the same, and otherwise keeps the old one.
package cell
