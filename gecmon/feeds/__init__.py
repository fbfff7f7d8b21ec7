"""Where and when: a catalogue of sources as data, and one HTTP client."""
