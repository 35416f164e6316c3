"""rewrite.py SOURCE UNIT TARGET: has OpenCASCADE write a STEP assembly again, in MM or INCH."""

import sys

from OCP.Interface import Interface_Static
from OCP.STEPCAFControl import STEPCAFControl_Reader, STEPCAFControl_Writer
from OCP.TCollection import TCollection_ExtendedString
from OCP.TDocStd import TDocStd_Document

source, unit, target = sys.argv[1:]
document = TDocStd_Document(TCollection_ExtendedString("assembly"))
reader = STEPCAFControl_Reader()
reader.ReadFile(source)
reader.Transfer(document)
# The setting exists only once a writer does.
STEPCAFControl_Writer()
Interface_Static.SetCVal_s("write.step.unit", unit)
writer = STEPCAFControl_Writer()
writer.Transfer(document)
writer.Write(target)
