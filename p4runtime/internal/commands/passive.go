package commands

import (
	"strings"

	"github.com/p4ifc/p4ifc/p4runtime/internal/control"
)

// passiveCommands only show something, or set what the analyses allow any state: counters,
// meters, queues, ports and the parameters of hashes. Whether the switch takes
// them does not matter. It does matter whether they kill the CLI, which a number does that
// is too large to be sent.
func passiveCommands() map[string]command {
	all := map[string]command{
		"mc_dump":                   {run: (*Shell).dumpEngine},
		"table_dump_entry_from_key": {run: (*Shell).dumpEntry},
		"set_crc16_parameters":      {run: func(s *Shell) { s.crcParameters(16) }},
		"set_crc32_parameters":      {run: func(s *Shell) { s.crcParameters(32) }},

		"counter_write":   {run: func(s *Shell) { s.checkNumbers(2) }},
		"set_queue_rate":  {run: (*Shell).queueRate},
		"set_queue_depth": {run: (*Shell).queueDepth},
	}
	for name := range strings.FieldsSeq(`
		help greet switch_info get_time_elapsed get_time_since_epoch show_tables show_actions show_ports show_pvs pvs_get
		table_info table_show_actions table_num_entries table_set_timeout table_dump table_dump_entry table_dump_member
		table_dump_group act_prof_dump act_prof_dump_member act_prof_dump_group mirroring_get port_add port_remove
		counter_read counter_reset register_read meter_array_set_rates meter_set_rates meter_get_rates`) {
		all[name] = command{run: func(s *Shell) { s.checkNumbers(len(s.args)) }}
	}
	return all
}

// checkNumbers makes sure that the numbers among the arguments can be sent: in 32 bits
// for the first few arguments, and in 64 for the others.
func (s *Shell) checkNumbers(narrow int) {
	for i, word := range s.rest() {
		bits := 32
		if i >= narrow {
			bits = 64
		}
		// Of a meter's RATE:BURST, only the burst is an integer.
		if n, ok := pythonInt(word[strings.LastIndex(word, ":")+1:], 10); ok {
			s.send("number", n, bits)
		}
	}
}

func (s *Shell) queueRate() {
	if rate, ok := pythonInt(s.word(), 10); ok {
		s.send("rate", rate, 64)
	}
	s.checkNumbers(len(s.args))
}

// queueDepth is not quite passive: a full queue frees a copy's storage before egress can wipe it.
func (s *Shell) queueDepth() {
	if len(s.args) > 0 {
		if depth, ok := pythonInt(s.args[0], 10); ok && depth.Sign() == 0 {
			s.giveUp("p4ifc cannot follow a queue of depth 0, which frees every copy before egress, with all that its headers hold")
		}
		s.sw.ShortenQueues()
	}
	s.checkNumbers(len(s.args))
}

func (s *Shell) crcParameters(bits int) {
	s.word()
	for _, word := range s.args[:min(3, len(s.args))] {
		n, ok := pythonInt(word, 0)
		if !ok {
			s.die("%q is not a number", word)
		} else if n.Sign() < 0 {
			s.send("number", n, bits)
		}
	}
}

func (s *Shell) dumpEngine() {
	if s.sw.HasLAGsButNoReplicas() {
		s.die("mc_dump fails on link aggregation groups while no multicast group has a node")
	}
}

func (s *Shell) dumpEntry() {
	t := s.table()
	priority := s.priority(t)
	if keys := control.MatchKeys(t); len(s.args) == len(keys) {
		s.key(keys, s.rest(), priority)
	}
	if control.IsRefusal(s.err) {
		s.err = nil
	}
}
