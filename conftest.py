import os

# Under test, a chapter whose results have moved fails, and leaves the stored ones as they are.
os.environ["LIFECORE_CHECK"] = "1"
