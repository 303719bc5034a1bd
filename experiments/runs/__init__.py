"""Run folders, and the workers that fill them.

An *experiment* is a numbered list of rows to compute. A *run* computes them into a *run folder*, from which an
interrupted run resumes. Nothing in this package knows what the rows mean.

A *row* is one line of results.csv, numbered from 0. A *job* computes a few consecutive rows that share some work, such
as one graph under several values of k, and an *offset* is a row's place within its job. A *task* is a job with those of
its rows that are missing, and a *batch* is the tasks that go to a worker together.
"""
