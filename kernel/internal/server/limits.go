package server

import (
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/inexactlab/inexact/kernel/internal/frontend"
)

// DefaultTextLimit is how many bytes one cell may print. Jupyter Server drops
// all output, errors too, of a kernel that prints 3 MB within three seconds.
const DefaultTextLimit = 2_000_000

const (
	tailSize = 4000 // bytes kept from the end of text that was cut

	maxDisplays     = 5000        // of one cell
	maxDisplayBytes = 100_000_000 // of one cell
	maxValueBytes   = 32_000_000  // of one value, in all its MIME types
	maxValueText    = 1_000_000
	maxErrorText    = 20_000
	maxErrorLines   = 200

	// Jupyter Server also drops output beyond 3000 messages in three seconds.
	messageBurst      = 1000
	messagesPerSecond = 600
	// A large message counts as several, so that a slow client is not left behind.
	bytesPerMessage = 50_000
)

// A budget follows what a request has shown, and what was cut, since its output
// was last cleared.
type budget struct {
	text, displays, displayBytes int
	cutText, cutDisplays         int
	tail                         []byte // the end of the text that was cut
	tailStream                   string
}

func (b *budget) cut(stream, text string) {
	b.cutText += len(text)
	if len(b.tail) > tailSize {
		b.tail = append(b.tail[:0], b.tail[len(b.tail)-tailSize:]...)
	}
	b.tail, b.tailStream = append(b.tail, text[max(0, len(text)-tailSize):]...), stream
}

// lastLines returns the end of the text that was cut, from the start of a line if it has one.
func (b *budget) lastLines() string {
	tail := string(b.tail[max(0, len(b.tail)-tailSize):])
	if _, rest, _ := strings.Cut(tail, "\n"); rest != "" && len(tail) < b.cutText {
		return rest
	}
	return strings.ToValidUTF8(tail, "")
}

// head returns at most n bytes from the start of text, in whole characters.
func head(text string, n int) string {
	if len(text) <= n {
		return text
	}
	for n > 0 && !utf8.RuneStart(text[n]) {
		n--
	}
	return text[:n]
}

func abridge(text string, n int) string {
	if len(text) <= n {
		return text
	}
	kept := head(text, n)
	return fmt.Sprintf("%s… [%s cut]", kept, byteCount(len(text)-len(kept)))
}

func abridgeLines(lines []string) []string {
	var kept []string
	for _, line := range lines[:min(len(lines), maxErrorLines)] {
		kept = append(kept, abridge(line, maxErrorText))
	}
	if len(lines) > len(kept) {
		kept = append(kept, fmt.Sprintf("[%d more lines cut]", len(lines)-len(kept)))
	}
	return kept
}

func byteCount(n int) string {
	switch {
	case n < 10_000:
		return fmt.Sprintf("%d bytes", n)
	case n < 1e6:
		return fmt.Sprintf("%.0f kB", float64(n)/1e3)
	default:
		return fmt.Sprintf("%.1f MB", float64(n)/1e6)
	}
}

// bundleContent returns the data and metadata of a value, within the limit of
// one value. Its plain text says what was left out.
func bundleContent(b frontend.Bundle) object {
	const plain = "text/plain"
	text, _ := b.Data[plain].(string)
	var notes []string
	data, room := object{}, maxValueBytes
	for _, mime := range slices.Sorted(maps.Keys(b.Data)) {
		if mime == plain {
			continue
		}
		if size := sizeOf(b.Data[mime]); size <= room {
			data[mime], room = b.Data[mime], room-size
		} else {
			notes = append(notes, fmt.Sprintf("\n[%s of %s cut: the limit for one value is %s]",
				byteCount(size), mime, byteCount(maxValueBytes)))
		}
	}
	data[plain] = abridge(text, maxValueText) + strings.Join(notes, "")
	metadata := b.Metadata
	if metadata == nil {
		metadata = object{}
	}
	return object{"data": data, "metadata": metadata}
}

// sizeOf estimates the length of a value in JSON.
func sizeOf(value any) (size int) {
	switch value := value.(type) {
	case string:
		return len(value)
	case json.RawMessage:
		return len(value)
	case object:
		for key, element := range value {
			size += len(key) + sizeOf(element)
		}
	case []any:
		for _, element := range value {
			size += 1 + sizeOf(element)
		}
	default:
		data, _ := json.Marshal(value) // what fails is sent as a few words of text
		return len(data)
	}
	return size
}
