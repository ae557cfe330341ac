"""Satpy modifiers, compositors and enhancements. All are lazy, float32, and download nothing."""
