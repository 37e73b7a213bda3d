"""The endless perforated plate: in its plane, in bending, and past yield."""
