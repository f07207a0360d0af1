package guard

const (
	MaxUpdates    = maxUpdates
	WindowUpdates = windowUpdates
)
