"""What a run needs of its machine: threads, memory, caches, staged writes and native libraries."""
