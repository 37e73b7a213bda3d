"""Solutions and checks as flat records, which a result folder saves."""
