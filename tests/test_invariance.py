"""A quick set of seeds. `python -m invariance 0 499` tries many; see docs/developing.md."""

import pytest
from invariance.trial import violations


@pytest.mark.parametrize("seed", range(10))
def test_what_must_not_change_an_answer(seed):
    assert not {name: why for name, why in violations(seed).items() if why}
