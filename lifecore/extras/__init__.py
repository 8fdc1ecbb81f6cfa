"""Tools that are built on the core. The core never imports them.

=========== =======================================================
``define``  a law from one function
``choice``  limits across models, and groups
``reading`` files to ``Lifetimes``
``review``  the referee's report
``cli``     the command
``book``    building the book from the installed package
``files``   writing the report and the command's files safely
=========== =======================================================
"""
