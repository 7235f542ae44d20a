// Package catalog records in a database which indexes it has, and says whether
// their triggers can be trusted. It is a part of the engine, not for import: its
// names may change in any release.
//
// The table _biscuit_catalog has one row for each indexed table:
//
//	id          names the table's helpers, in hexadecimal
//	format      the version of all that is stored for the table
//	definition  JSON: {"table": "t", "watched": ["s"], "indexes":
//	            [{"name": "i", "method": "biscuit", "keys": ["s"]}]}
//	epoch       a number that changes whenever the log may have missed a change
//	stamp       a hash of the schema under which that last held
//
// The driver renews the stamp as it changes the schema. Any other change, such
// as another program's VACUUM, leaves the stamp behind, and that gives the table
// a new identity, which no loaded index and no checkpoint has.
package catalog
