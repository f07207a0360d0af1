// Package stf reads, runs and writes packet tests in p4c's Simple Test Framework. It is
// not a stable API.
//
// A test is read as p4c's runner for BMv2 reads it, one command to a line:
//
//	add TABLE [PRIORITY] KEY:MATCH... ACTION(PARAM:VALUE, ...)
//	setdefault TABLE ACTION(PARAM:VALUE, ...)
//	packet PORT HEX
//	expect PORT [HEX]
//	no_packet
//	mc_mgrp_create GROUP
//	mc_node_create INSTANCE PORT...
//	mc_node_update NODE PORT...
//	mc_node_associate GROUP NODE
//	mirroring_add SESSION PORT
//	mirroring_add_mc SESSION GROUP
//	mirroring_delete SESSION
//	register_write REGISTER INDEX VALUE
//	register_reset REGISTER
//
// A match is a number, with * for any digit, or VALUE/LENGTH, VALUE&&&MASK or LOW->HIGH.
// The largest priority wins. A name may be cut to an unambiguous suffix, or quoted. The
// packets on each port must meet its expect lines in order: * stands for any digit, and
// a packet may be longer unless the line ends in $. As in p4c, a test watches only the
// ports that it mentions, unless it has a no_packet or expects nothing at all.
//
// Commands that change no packet (wait, and those that print) are accepted. The
// interpreter has no counters and no clock, so check_counter and meter rates are refused.
//
// What STF cannot say goes in comments that start with "# p4ifc:". These hold any
// command above, or one of:
//
//	supply INPUT VALUE       a value that the switch supplies for the next packet
//	choose CHOICE VALUE      a random number for the next packet
//	result EXTERN N VALUE... what the Nth call of an extern stores for it; _ keeps a value
//	early INPUT              supply an egress-only input in ingress too
//	bucket METER BURST       give each bucket a size, and no refill
//	clear TABLE              remove the program's initial entries
//	session ID PORT:INSTANCE...
//	abort                    expect the switch to stop
//
// In place of an action, { ACTION(...)... } is a group of an action selector. An entry
// of a parser value set has no action.
package stf
