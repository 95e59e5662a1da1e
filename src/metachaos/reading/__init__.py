"""Files and formulas to plain values, with errors that name the file, the key and the fix."""
