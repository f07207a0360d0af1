package guard

const (
	FirstPart     = firstPart
	MaxUpdates    = maxUpdates
	WindowUpdates = windowUpdates
)
