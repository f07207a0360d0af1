package difftest

import "slices"

// Shrink removes code, commands and packets from t for as long as it still fails.
func Shrink(t *Trial, fails func(*Trial) bool) {
	t.Packets = without(t.Packets, func(packets []Packet) bool {
		return len(packets) > 0 && fails(&Trial{t.source, t.Commands, packets})
	})
	for level := t.source.removable(); len(level) > 0; {
		all := level
		kept := without(all, func(pieces []*piece) bool {
			keepOnly(all, pieces)
			return fails(t)
		})
		keepOnly(all, kept)
		level = nil
		for _, p := range kept {
			level = append(level, p.removable()...)
		}
	}
	t.Commands = without(t.Commands, func(commands []string) bool { return fails(&Trial{t.source, commands, t.Packets}) })
}

func keepOnly(all, kept []*piece) {
	for _, p := range all {
		p.removed = !slices.Contains(kept, p)
	}
}

// without drops ever smaller runs of items, while what is left still fails.
func without[T any](items []T, fails func([]T) bool) []T {
	for run := len(items); run > 0; run /= 2 {
		for end := len(items); end > 0; end -= run {
			end = min(end, len(items))
			if rest := slices.Concat(items[:max(0, end-run)], items[end:]); len(rest) < len(items) && fails(rest) {
				items = rest
			}
		}
	}
	return items
}
