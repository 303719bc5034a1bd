"""The former home of `local_search`."""

from kmetric_ilp.local_search import splitting_kernels as splitting_kernels
