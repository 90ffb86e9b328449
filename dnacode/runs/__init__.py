"""One ``description`` of a sequencing run, which verifying and decoding share.

``sheets`` makes it from the samples of a file, with their masks and ``allowances``. For decoding, ``samples``
chooses its lanes and names its samples, and ``layout`` moves its indexes to the ``places`` that the user's
keywords and read ``structures`` give. Nothing further in knows which of these said where an index lies.

This folder is internal, and may change in any release. Import public names from ``dnacode`` itself.
"""
