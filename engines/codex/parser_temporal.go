package codex

import "strings"

// temporalKind classifies what stands between the braces of a temporal value.
// It checks the spelling only: whether a date exists is a schema's question.
func temporalKind(body []byte) boundKind {
	is := func(pattern string) bool { return len(body) == len(pattern) && startsLike(body, pattern) }
	const dateAndT = "9999-99-99T"
	switch {
	case startsLike(body, dateAndT):
		return dateTimeKind(body[len(dateAndT):])
	case is("9999-99-99"):
		return dateBound
	case is("9999-W99") || is("9999-w99"):
		return yearWeekBound
	case is("9999-99"):
		return yearMonthBound
	case is("99-99"):
		return monthDayBound
	case len(body) > 0 && timeLength(body) == len(body):
		return timeBound
	case isDuration(body):
		return durationBound
	case string(body) == "now" || string(body) == "today":
		return keywordBound
	}
	return noBound
}

// timeLength returns the length of the time of day that starts text, or zero.
func timeLength(text []byte) int {
	for _, pattern := range [...]string{"99:99:99.9", "99:99:99", "99:99"} {
		if !startsLike(text, pattern) {
			continue
		}
		if strings.Contains(pattern, ".") {
			return skipWhile(text, len(pattern), isDigit)
		}
		return len(pattern)
	}
	return 0
}

// dateTimeKind classifies a date and time by what follows its T.
func dateTimeKind(text []byte) boundKind {
	length := timeLength(text)
	switch text = text[length:]; {
	case length == 0:
		return noBound
	case len(text) == 0:
		return dateTimeBound
	case text[0] == 'Z':
		text = text[1:]
	case startsLike(text, "+99:99") || startsLike(text, "-99:99"):
		text = text[len("+99:99"):]
	default:
		return noBound
	}
	if len(text) == 0 {
		return instantBound
	}
	end := skipWhile(text, 1, func(c byte) bool { return isAlnum(c) || c == '/' || c == '_' || c == '-' })
	if text[0] == '[' && end > 1 && string(text[end:]) == "]" {
		return zonedDateTimeBound
	}
	return noBound
}

func isDuration(text []byte) bool {
	if byteAt(text, 0) != 'P' {
		return false
	}
	end := componentsEnd(text, 1, "YMWD", false)
	if byteAt(text, end) != 'T' {
		return end > 1 && end == len(text)
	}
	return end+1 < len(text) && componentsEnd(text, end+1, "HMS", true) == len(text)
}

// componentsEnd passes numbers that are each followed by one of units.
func componentsEnd(text []byte, at int, units string, fractions bool) int {
	for {
		end := skipWhile(text, at, isDigit)
		if end > at && fractions && startsLike(text[end:], ".9") {
			end = skipWhile(text, end+1, isDigit)
		}
		if end == at || strings.IndexByte(units, byteAt(text, end)) < 0 {
			return at
		}
		at = end + 1
	}
}
