"""The records of a verdict and of its checks."""

from ...assessment.verdict import Verdict
from .outcome import Record


def verdict_record(verdict: Verdict) -> Record:
    return {"status": verdict.status.value, "utilisation": verdict.utilisation}


def check_records(verdict: Verdict) -> list[Record]:
    return [
        ({"sheet": check.subject.sheet} if check.subject.sheet else {})
        | {
            "check": check.subject.check,
            "part": check.subject.part,
            "place": check.place,
            "model": check.model,
            "load_case": check.subject.load_case,
            "condition": check.subject.condition,
            "time": check.time,
            "value": check.value,
            "limit": check.limit,
            "unit": check.unit,
            "utilisation": check.utilisation,
            "error": check.error,
            "status": check.status,
            "reason": check.reason,
            "set_aside": set_aside,
            "note": check.note,
            "settled_by": check.settled_by,
        }
        for check, set_aside in zip(verdict.checks, verdict.set_aside, strict=True)
    ]
