/** A placed inverter pair in each of the placement formats. */
export const lef = `VERSION 5.8 ;
UNITS DATABASE MICRONS 1000 ; END UNITS
PROPERTYDEFINITIONS LAYER note STRING ; END PROPERTYDEFINITIONS
SITE core SIZE 0.5 BY 2 ; END core
LAYER m1 TYPE ROUTING ; DIRECTION HORIZONTAL ; PITCH 0.5 ; WIDTH 0.2 ; PROPERTY note "END ; m1" ; END m1
LAYER m2 TYPE ROUTING ; DIRECTION VERTICAL ; PITCH 0.5 0.4 ; OFFSET 0.25 ; END m2
VIA v DEFAULT LAYER m1 ; RECT 0 0 1 1 ; END v
MACRO inv
  CLASS CORE ; ORIGIN 0 0 ; SIZE 1.5 BY 2 ; SYMMETRY X Y ; SITE core ;
  PIN A DIRECTION INPUT ; PORT LAYER m1 ; RECT MASK 1 0.1 0.5 0.3 0.9 ; END END A
  PIN Y DIRECTION OUTPUT ; PORT LAYER m1 ; POLYGON 1 0.5 1.2 0.5 1.2 1.5 1 1.5 ; END END Y
  OBS LAYER m1 ; RECT 0.5 0 0.7 2 ; END
END inv
END LIBRARY
`

export const def = `VERSION 5.8 ;
DESIGN pair ;
UNITS DISTANCE MICRONS 1000 ;
DIEAREA ( 0 0 ) ( 10000 8000 ) ;
ROW r0 core 0 0 N DO 20 BY 1 STEP 500 0 ;
ROW r1 core 0 2000 FS DO 20 BY 1 STEP 500 0 ;
TRACKS X 250 DO 20 STEP 500 LAYER m2 ;
COMPONENTS 2 ;
- u\\[0\\] inv + PLACED ( 0 0 ) N ;
- u1 inv + FIXED ( 3000 2000 ) FS ;
END COMPONENTS
PINS 1 ;
- a + NET a + DIRECTION INPUT + LAYER m2 ( -50 0 ) ( 50 100 ) + PLACED ( 250 0 ) N ;
END PINS
BLOCKAGES 1 ;
- PLACEMENT RECT ( 8000 0 ) ( 9000 2000 ) ;
END BLOCKAGES
NETS 2 ;
- a ( PIN a ) ( u\\[0\\] A ) ;
- n ( u\\[0\\] Y ) ( u1 A ) + USE SIGNAL ;
END NETS
END DESIGN
`

export const bookshelf = {
  nodes: 'UCLA nodes 1.0\nNumNodes : 3\nNumTerminals : 1\nu0 3 4\nu1 3 4\na 1 1 terminal\n',
  nets: 'UCLA nets 1.0\nNumNets : 2\nNumPins : 4\nNetDegree : 2 a\na O\nu0 I : -1 0\nNetDegree : 2\nu0 O : 1 0.5\nu1 I : -1 0\n',
  pl: 'UCLA pl 1.0\nu0 0 0 : N\nu1 6 0 : FN /FIXED\na -2 0 : E\n',
  scl: 'UCLA scl 1.0\nNumRows : 1\nCoreRow Horizontal\nCoordinate : 0\nHeight : 4\nSitewidth : 1\nSitespacing : 1\nSiteorient : N\nSubrowOrigin : 0 NumSites : 20\nEnd\n',
}
