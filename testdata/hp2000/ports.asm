ASMB,A
* A small communications program for the 2000B's 2114. It drives both
* 12584 data cards bit by bit, and both phones cards. Start at 2.
*
* It is not HP's program. It has one speed, 110 baud, and takes lines of
* 72 characters with no editing. It serves OCR, GTC, BKS, SBP, RBP, UIR,
* UNR, IWT, HUU, ULO, KAO and OWT, and only acknowledges the rest.
*
* The interrupt just records the lines and plays out a prepared frame, so
* it takes the same time for 32 users as for one. The main loop finds
* characters in the record, and builds the next frame from all the ports.
MUX   EQU 10B
RECV  EQU 12B
SEND  EQU 13B
PHONE EQU 14B
A     EQU 0
B     EQU 1

ASKS  EQU 1500B     Requests not yet sent: 128 words.
FRAME EQU 1700B     Two frames, of 11 bits for 2 cards. A 1 is a space.
LINES EQU 2000B     The last 256 samples of each card, turn about.
ENDS  EQU 3000B     For each sample, the ports whose characters end there.
TABLE EQU 4000B     190 words for each port.
OSIZE EQU 100

      ORG 2
      JMP START
      ORG 4
      JSB POWER
      ORG MUX
      JSB TICK

      ORG 100B
START CLC 0,C
      CLF RECV
      LDB =LASKS
      CLA
ZERO  STA B,I
      INB
      CPB =L32*190+TABLE
      RSS
      JMP ZERO
GOING CLA
      STA FAIL
      STA SAVED
      STC 4
      STC MUX,C
      STF 0

* Each turn does one short job, so that a power failure is seen in time.
LOOP  SFC RECV
      JSB SERVE
      LDA FAIL
      SZA
      JMP DOWN
      LDA AGET
      CPA APUT
      RSS
      JSB POST
      LDA DONE
      SZA
      JMP KEY
      LDA TAKE
      CPA PUT
      RSS
      JMP SCAN
      LDA READY
      SZA,RSS
      JMP VISIT
      JMP LOOP

* 880 times a second. It leaves B, E and O alone.
TICK  NOP
      STA TICKA
      LIA MUX
      STA PUT,I
      ISZ PUT
      LIA MUX+1
      STA PUT,I
      ISZ PUT
      LDA PUT
      CPA =LENDS
      LDA =LLINES
      STA PUT
      ISZ PHASE
      JMP TICK2
      LDA =D-8
      STA PHASE
      LDA BIT
      CPA LIMIT
      JMP TICK3
TICK1 LDA BIT,I
      CMA
      OTA MUX
      CLA
      STA BIT,I
      ISZ BIT
      LDA BIT,I
      CMA
      OTA MUX+1
      CLA
      STA BIT,I
      ISZ BIT
TICK2 LDA TICKA
      CLF MUX
      JMP TICK,I
TICK3 LDA READY     If the next frame is late, the lines rest at mark.
      SZA,RSS
      JMP TICK2
      LDA BACK
      STA BIT
      IOR =D22
      STA LIMIT
      XOR =L22+32
      STA BACK
      CLA
      STA READY
      JMP TICK1

* Looks at the sample at A. A fall on a resting line is a start bit, and
* the middle of its stop bit comes 75 interrupts later.
SCAN  STA NOW
      AND =D1
      ADA EBUSY
      STA BUSY
      LDA NOW
      IOR =LENDS
      LDB A,I
      STB DONE
      CLB
      STB A,I
      LDA BUSY,I
      XOR DONE
      STA BUSY,I
      IOR NOW,I
      CMA,SZA,RSS
      JMP SCAN1
      STA B
      LDA NOW
      ADA =D-2
      AND =B777
      IOR =LLINES
      LDA A,I
      AND B
      SZA,RSS
      JMP SCAN1
      STA B
      IOR BUSY,I
      STA BUSY,I
      LDA NOW
      ADA =D150
      IOR =LENDS
      AND =B3777
      STB A,I
SCAN1 LDA NOW
      INA
      CPA =LENDS
      LDA =LLINES
      STA TAKE
      JMP LOOP

* Takes the character of the lowest port in A.
KEY   CCB
KEY1  INB
      SLA,RAR
      RSS
      JMP KEY1
      LDA NOW
      SLA
      ADB =D16
      LDA B
      JSB PICK
      LDA DONE
      XOR MASK
      STA DONE
      LDA NOW
      ADA =D-144
      STA WORK
      LDA =D-9
      STA COUNT
      CLB
KEY2  LDA WORK
      ADA =D16
      AND =B777
      IOR =LLINES
      STA WORK
      LDA A,I
      AND MASK
      CLE,SZA
      CCE
      ERB
      ISZ COUNT
      JMP KEY2
      LDA NOIN,I
      SZB,RSS       Even the stop bit was a space: BREAK.
      JMP KEY3
      SZA
      JMP LOOP
      LDA B
      RAL
      ALF,ALF
      AND =B177
      STA CHAR
      JSB PRINT
      LDA CHAR
      LDB IPUT,I
      CPA =B12
      JMP LOOP
      ADB IBUF
      STA B,I
      CPA =B15
      JMP KEY4
      LDB IPUT,I
      CPB =D72
      RSS
      ISZ IPUT,I
      JMP LOOP
KEY3  LDB =B020000  ABR, if the user is running or being printed to.
      IOR OCNT,I
      SZA
      JSB ASK
      JMP LOOP
KEY4  STA NOIN,I
      CLB           HVL.
      STB IPUT,I
      STB IGET,I
      STB ISAV,I
      JSB ASK
      JMP LOOP

* Ten times a second for each port: its output, and then its phone.
VISIT LDA TURN
      JSB PICK
      LDA OCNT,I
      SZA
      JSB SHIFT
      JSB CALL
      ISZ TURN
      LDA TURN
      AND =D31
      STA TURN
      SZA,RSS
      ISZ READY
      JMP LOOP

* Moves the port's next character into the frame that is being built.
SHIFT NOP
      ADA =D-1
      STA OCNT,I
      CPA =D10
      JSB WAKE
      LDA OGET,I
      ADA OBUF
      LDA A,I
      CMA
      CCE
      ELA           The start bit.
      AND =B777
      STA CHAR
      LDA OGET,I
      JSB ONWARD
      STA OGET,I
      LDA BACK
      IOR CARD
      STA WORK
      LDB CHAR
SHIFT1 LDA WORK,I
      CLE,SLB,ERB
      IOR MASK
      STA WORK,I
      ISZ WORK
      ISZ WORK
      SZB
      JMP SHIFT1
      JMP SHIFT,I

WAKE  NOP
      LDA STOP,I
      CLB
      STB STOP,I
      LDB =B060000  BFE.
      SZA
      JSB ASK
      JMP WAKE,I

ONWARD NOP
      INA
      CPA =LOSIZE
      CLA
      JMP ONWARD,I

* Adds the character in A to the port's output.
PRINT NOP
      LDB OCNT,I
      CPB =LOSIZE
      JMP PRINT,I
      LDB OPUT,I
      ADB OBUF
      STA B,I
      LDA OPUT,I
      JSB ONWARD
      STA OPUT,I
      ISZ OCNT,I
      LDA OCNT,I
      LDB =B040000  BFL, early enough to wait its turn.
      CPA =D64
      JSB ASK
      JMP PRINT,I

CALL  NOP
      LIA PHONE
      LDB CARD
      SZB
      LIA PHONE+1
      CMA
      AND MASK
      CPA RING,I
      JMP CALL2
      STA RING,I
      LDB DTR,I
      SZA,RSS
      JMP CALL1
      CLA           A drop-out has ended, or this is a new call.
      STA DROP,I
      SZB
      JMP CALL2
      LDA =D-1200
      STA TIMER,I
      JSB FLIP
      JMP CALL2
CALL1 LDA =D-20
      SZB
      STA DROP,I
CALL2 LDA DROP
      JSB CLOCK
      LDA TIMER
      JSB CLOCK
      LDA HANG,I
      LDB OCNT,I
      SZA
      SZB
      JMP CALL,I
      STB HANG,I
      STB NOIN,I
      STB IPUT,I
      STB DROP,I
      STB TIMER,I
      LDA DTR,I
      SZA
      JSB FLIP
      JMP CALL,I

* Counts the timer at A, if it is running.
CLOCK NOP
      LDB A,I
      SZB
      ISZ A,I
      JMP CLOCK,I
      LDB =B120000  UHU.
      JSB ASK
      JMP CLOCK,I

* Turns the port's Data Terminal Ready on or off.
FLIP  NOP
      LDA DTR,I
      XOR MASK
      STA DTR,I
      LDB CARD
      ADB EOFF
      LDA B,I
      XOR MASK
      STA B,I
      JSB PHONES
      JMP FLIP,I
PHONES NOP
      LDA OFF
      OTA PHONE
      LDA OFF+1
      OTA PHONE+1
      JMP PHONES,I

* Queues the request whose code is in B.
ASK   NOP
      LDA PORT
      ALF,ALF
      IOR B
      STA APUT,I
      LDA APUT
      JSB ROUND
      STA APUT
      JMP ASK,I
POST  NOP
      SFS SEND
      JMP POST,I
      LDB A,I
      STB ASKED
      OTB SEND
      STC SEND,C
      CLC SEND
      JSB ROUND
      STA AGET
      JMP POST,I
ROUND NOP
      INA
      CPA =LASKS+128
      LDA =LASKS
      JMP ROUND,I

SERVE NOP
      LIA RECV
      STA HEARD
      ALF,ALF
      AND =D31
      JSB PICK
      LDA HEARD
      AND =B160000
      CPA =B160000
      JMP MIKRO
      ALF,RAR
      ADA CODES
      JMP A,I
MIKRO LDA HEARD
      AND =B377
      CLB,INB
      CPA =B1       UIR.
      STB NOIN,I
      CPA =B4       HUU.
      STB HANG,I
      CLB
      CPA =B2       UNR.
      STB NOIN,I
      CPA =B3       IWT.
      STB NOIN,I
      CPA =B5       ULO.
      STB TIMER,I
      CPA =B13
      JMP KAO
      CPA =B15
      JMP OWT
ACK   OTA RECV
      STC RECV,C
      CLC RECV
      JMP SERVE,I
CODES DEF *+1,I
      DEF OCR
      DEF ACK
      DEF GTC
      DEF ACK
      DEF BKS
      DEF SBP
      DEF RBP
OCR   LDA HEARD
      AND =B377
      JSB PRINT
      JMP ACK
GTC   LDA IGET,I
      ISZ IGET,I
      ADA IBUF
      LDA A,I
      JMP ACK
BKS   CCA
      ADA IGET,I
      RSS
RBP   LDA ISAV,I
      STA IGET,I
      JMP ACK
SBP   LDA IGET,I
      STA ISAV,I
      JMP ACK
KAO   STB OCNT,I
      STB OGET,I
      STB OPUT,I
      STB STOP,I
      JMP ACK
OWT   STA STOP,I
      LDA OCNT,I
      ADA =D-11
      SSA
      JSB WAKE
      JMP ACK

* Points the words from OCNT on at the table of the port in A.
PICK  NOP
      STA PORT
      CLB
      AND =D15
      CPA PORT
      RSS
      INB
      STB CARD
      ADA EBITS
      LDA A,I
      STA MASK
      LDA PORT
      ADA EBASE
      LDA A,I
      STA OCNT
      INA
      STA OGET
      INA
      STA OPUT
      INA
      STA STOP
      INA
      STA IPUT
      INA
      STA IGET
      INA
      STA ISAV
      INA
      STA NOIN
      INA
      STA RING
      INA
      STA DTR
      INA
      STA DROP
      INA
      STA TIMER
      INA
      STA HANG
      INA
      STA IBUF
      ADA =D77
      STA OBUF
      JMP PICK,I

POWER NOP
      SFC 4
      JMP UP
      ISZ FAIL
      JMP POWER,I
DOWN  CLA,INA
      SFS SEND
      INA
      STA SAVED
      CLC 4
      HLT 4
UP    LDB SAVED
      SZB,RSS
      JMP START     It was not running when the power failed.
      LDA ASKED     Ask again if that was not acknowledged.
      OTA SEND
      CPB =D2
      STC SEND,C
      CLC SEND
      STC RECV,C    A request may have been lost: let its sender go on.
      CLC RECV
      JSB PHONES
      JMP GOING

EBITS DEF *+1
      OCT 1,2,4,10,20,40,100,200,400,1000,2000,4000,10000,20000,40000,100000
EBASE DEF BASES
BASES REP 32
      ABS TABLE+190**-190*BASES

* The port that PICK was last given, and pointers into its table.
PORT  NOP
CARD  NOP
MASK  NOP
OCNT  NOP           Characters to print,
OGET  NOP           where the next one is,
OPUT  NOP           and where another would go.
STOP  NOP           The system processor waits for BFE.
IPUT  NOP
IGET  NOP
ISAV  NOP
NOIN  NOP           Keys are ignored, and BREAK is not.
RING  NOP           The ring or carrier, as last seen.
DTR   NOP
DROP  NOP           Tenths of a second until a hang-up,
TIMER NOP           and until it is too late to log on.
HANG  NOP
IBUF  NOP
OBUF  NOP

PUT   DEF LINES     Where the interrupt puts its next sample,
TAKE  DEF LINES     and the next one to be looked at.
PHASE DEC -8
BIT   DEF FRAME     What the interrupt sends next,
LIMIT DEF FRAME     the end of that frame,
BACK  DEF FRAME+32  and the other frame,
READY NOP           which has been built.
TURN  NOP
AGET  DEF ASKS
APUT  DEF ASKS
EBUSY DEF *+1       For each card, the ports in the middle of a character,
      OCT 0,0
EOFF  DEF OFF       and those without Data Terminal Ready.
OFF   OCT -1,-1
NOW   NOP
BUSY  NOP
DONE  NOP           The ports whose characters end at NOW.
TICKA NOP
WORK  NOP
COUNT NOP
CHAR  NOP
HEARD NOP
ASKED NOP
FAIL  NOP
SAVED NOP
      END
