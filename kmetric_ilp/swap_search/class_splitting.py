"""The former home of `local_search/class_splitting.py`."""

from kmetric_ilp.local_search.class_splitting import greedy_resolving_set as greedy_resolving_set
