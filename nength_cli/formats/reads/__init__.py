"""Queries: FASTA, FASTQ, plain text and regions."""
