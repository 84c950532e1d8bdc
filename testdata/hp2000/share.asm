ASMB,A
* A small time-sharing system for the 2000B's system processor. It is not
* Time-Shared BASIC, but it uses the same requests, and swaps to the drum.
*
* Each of 32 users has a note pad, which lives on the drum between lines.
*
*   HELLO   logs on, with an empty pad
*   LIST    prints the pad; BREAK stops it
*   SCRATCH empties it
*   BYE     logs off and hangs up
*
* The first three letters count. Any other line is added to the pad. The
* console reports who comes and goes. Start at 100.
*
* Only power failure interrupts, and that just leaves a note. Every wait
* calls POLL, which takes requests and shuts down at a known place.
RECV  EQU 10B
SEND  EQU 11B
TTY   EQU 12B
DRUM  EQU 14B
A     EQU 0
B     EQU 1

PAD   EQU 1776B     The swap area: two words on the base page, then text.
SWAP  EQU 1024      Its size, which is 16 sectors.
RING  EQU 10000B    What the console has yet to print: 1024 words.

      ORG 4
      JSB POWER

      ORG 100B
START CLC 0,C
      CLA
      STA PORT
      JSB SETUP
      LDA INI       Open all 32 ports.
      JSB ASK
      LDB MUP
      JSB LOG
IDLE  JSB POLL
      LDA WORK
      SZA,RSS
      JMP IDLE
      CLA
      STA WORK
SCAN  STA USER
      ADA ENEWS
      LDB A,I
      SZB
      JSB SERVE
      LDA USER
      INA
      CPA =D32
      JMP IDLE
      JMP SCAN

* Acts on the news in B, and clears it at the address in A.
SERVE NOP
      STB NEWS
      CLB
      STB A,I
      LDA USER
      ALF,ALF
      STA PORT
      LDA USER
      ADA ESTAT
      STA STAT
      LDA USER
      ADA EFULL
      STA FULL
      LDA NEWS
      AND UHU
      SZA
      JMP GONE
      LDA NEWS
      AND ABR
      SZA
      JMP ABORT
      LDA NEWS
      AND HVL
      SZA
      JMP LINE
      LDA STAT,I    It is BFE, which matters to a listing.
      CPA =D2
      JMP RESUM
      JMP SERVE,I

ABORT LDA KAO
      JSB ASK
      LDA STAT,I
      SZA
      CLA,INA
      STA STAT,I
      LDB MSTOP
DONE  JSB SAY
ALLOW LDA UNR
      JSB ASK
      JMP SERVE,I

LINE  LDA SBP
      JSB ASK
      JSB UPPER
      ALF,ALF
      STA WORD
      JSB UPPER
      IOR WORD
      STA WORD
      JSB UPPER
      IOR =B20000
      STA THIRD
      LDA RBP
      JSB ASK
      JSB MATCH
      ASC 2,HE L
      JMP HELLO
      LDA STAT,I
      LDB MWHO
      SZA,RSS
      JMP DONE
      JSB MATCH
      ASC 2,BY E
      JMP BYE
      JSB MATCH
      ASC 2,SC R
      JMP CLEAR
      JSB FETCH
      JSB MATCH
      ASC 2,LI S
      JMP LIST
      LDA SIZE      A line counts only when all of it has fitted.
      STA PLACE
ADD   LDA GTC
      JSB ASK
      JSB KEEP
      CPA CR
      RSS
      JMP ADD
      LDA LF
      JSB KEEP
      LDA PLACE
      STA SIZE
      JSB STORE
      LDB MLF
      JMP DONE

KEEP  NOP
      LDB PLACE
      CPB =LSWAP-2
      JMP NOROOM
      ADB ETEXT
      STA B,I
      ISZ PLACE
      JMP KEEP,I
NOROOM LDB MROOM
      JMP DONE

HELLO LDA NUC
      JSB ASK
      LDA ULO
      JSB ASK
      CLA,INA
      STA STAT,I
      LDB MON
      JSB LOG
CLEAR CLA
      STA SIZE
      JSB STORE
      LDB MRDY
      JMP DONE

BYE   LDB MBYE
      JSB SAY
GONE  LDA HUU
      JSB ASK
      LDA STAT,I
      LDB MOFF
      SZA
      JSB LOG
      CLA
      STA STAT,I
      JMP SERVE,I

LIST  LDA UIR
      JSB ASK
      LDA LF
      JSB ASK
      LDA =D2
      STA STAT,I
      CLA
      STA PLACE
      RSS
RESUM JSB FETCH
      CLA
      STA FULL,I
NEXT  LDA PLACE
      CPA SIZE
      JMP ENDED
      LDB FULL,I
      SZB
      JMP PAUSE
      ADA ETEXT
      LDA A,I
      JSB ASK       OCR's code is 0.
      ISZ PLACE
      JMP NEXT
PAUSE JSB STORE     The buffer is full, so swap out until BFE.
      LDA OWT
      JSB ASK
      JMP SERVE,I
ENDED CLA,INA
      STA STAT,I
      JMP ALLOW

UPPER NOP
      LDA GTC
      JSB ASK
      AND =B137
      JMP UPPER,I

* Skips the word after its two of text, unless the line starts with them.
MATCH NOP
      LDA MATCH,I
      ISZ MATCH
      LDB MATCH,I
      ISZ MATCH
      XOR WORD
      CPB THIRD
      SZA
      ISZ MATCH
      JMP MATCH,I

* Send the text at B to the user and to the console. In it, $ is the end,
* / a new line, ^ a Line Feed and # the port.
SAY   NOP
      LDA EASK
      JSB TEXT
      JMP SAY,I
LOG   NOP
      LDA ETYPE
      JSB TEXT
      JMP LOG,I
TEXT  NOP
      STA SINK
      CLE,ELB       A character's address is twice its word's.
      STB BYTE
TEXT1 LDB BYTE
      ISZ BYTE
      CLE,ERB
      LDA B,I
      SEZ,RSS
      ALF,ALF
      AND =B177
      CPA =B44
      JMP TEXT,I
      CPA =B43
      JMP TEXT3
      CPA =B57
      JMP TEXT4
      CPA =B136
TEXT5 LDA LF
TEXT2 JSB SINK,I
      JMP TEXT1
TEXT3 LDA USER
      CLB
      DIV =D10
      STB UNITS
      IOR =B60
      JSB SINK,I
      LDA UNITS
      IOR =B60
      JMP TEXT2
TEXT4 LDA CR
      JSB SINK,I
      JMP TEXT5

TYPE  NOP
      STA RPUT,I
      LDA RPUT
      JSB ROUND
      STA RPUT
      JMP TYPE,I
ROUND NOP
      INA
      AND =B1777
      IOR =LRING
      JMP ROUND,I

* Sends the request in A for the present user, and gives the answer in A.
ASK   NOP
      IOR PORT
      STA ASKED
      ISZ UNDER
      OTA SEND
      STC SEND,C
ASK1  JSB POLL
      LDA UNDER
      SZA
      JMP ASK1
      LDA REPLY
      JMP ASK,I

* Swap the present user in and out.
FETCH NOP
      CLA
      LDB =LPAD+100000B
      JSB MOVE
      JMP FETCH,I
STORE NOP
      LDA =B100000
      LDB =LPAD
      JSB MOVE
      JMP STORE,I
MOVE  NOP
      STB CORE
      LDB USER
      BLF           Sixteen sectors for each.
      IOR B
      STA WHERE
      JSB GO
MOVE1 JSB POLL
      LIA DRUM+1
      SFC 6
      SLA           Busy.
      JMP MOVE1
      CLA
      STA CORE
      JMP MOVE,I
GO    NOP
      LDA =L20000B+DRUM
      OTA 6
      CLC 2
      LDA CORE
      OTA 2
      STC 2
      LDA =L-SWAP
      OTA 2
      LDA WHERE
      OTA DRUM+1
      STC 6,C
      STC DRUM
      JMP GO,I

POLL  NOP
      LDA UNDER     An acknowledgement?
      SZA
      SFS SEND
      JMP POLL1
      LIA SEND
      STA REPLY
      CLA
      STA UNDER
POLL1 SFS RECV      A request?
      JMP POLL2
      LIA RECV
      STC RECV,C
      JSB NOTE
POLL2 LDA RGET      Something for the console?
      CPA RPUT
      JMP POLL3
      SFS TTY
      JMP POLL3
      LDB A,I
      OTB TTY
      STC TTY,C
      JSB ROUND
      STA RGET
POLL3 LDA FAIL
      SZA,RSS
      JMP POLL,I
      LDA UNDER     A request gets about 2 ms to be answered.
      SZA,RSS
      JMP DOWN
      ISZ GRACE
      JMP POLL,I
DOWN  ISZ SAVED
      CLC 4
      HLT 4

* Records the request in A. BFL is wanted at once; the rest can wait.
NOTE  NOP
      ALF,ALF
      STA HEARD
      AND =B37
      LDB A
      LDA HEARD
      ALF,ALF
      ALF,RAR
      AND =B7
      CPA =D2
      JMP NOTE1
      ADA EBITS
      LDA A,I
      ADB ENEWS
      IOR B,I
      STA WORK
      RSS
NOTE1 ADB EFULL
      STA B,I
      JMP NOTE,I

POWER NOP
      SFC 4
      JMP UP
      ISZ FAIL
      JMP POWER,I
UP    LDA SAVED
      SZA,RSS
      JMP START     It was not running when the power failed.
      JSB SETUP
      LDA UNDER     Ask again, and move again, what was not finished.
      SZA,RSS
      JMP *+4
      LDA ASKED
      OTA SEND
      STC SEND,C
      LDA CORE
      SZA
      JSB GO
      JMP POLL,I

SETUP NOP
      CLA
      STA FAIL
      STA SAVED
      LDA =D-40
      STA GRACE
      LDA =B120000  Print.
      OTA TTY
      STC RECV,C    An acknowledgement, whether it is needed or not.
      STC 4
      JMP SETUP,I

* Requests.
GTC   OCT 040000
SBP   OCT 120000
RBP   OCT 140000
INI   OCT 177400
UIR   OCT 160001
UNR   OCT 160002
HUU   OCT 160004
ULO   OCT 160005
NUC   OCT 160012
KAO   OCT 160013
OWT   OCT 160015

* A bit of news for each code that the other processor sends.
EBITS DEF HVL
HVL   OCT 1
ABR   OCT 2,4,10,20
UHU   OCT 40,0,0

CR    OCT 15
LF    OCT 12
MUP   DEF *+1
      ASC 5,SHARE UP/$
MON   DEF *+1
      ASC 3,ON #/$
MOFF  DEF *+1
      ASC 4,OFF #/$
MWHO  DEF *+1
      ASC 8,^PLEASE LOG IN/$
MRDY  DEF *+1
      ASC 7,^READY ON #/$
MBYE  DEF *+1
      ASC 5,^GOODBYE/$
MSTOP DEF *+1
      ASC 4,/STOP/$
MROOM DEF *+1
      ASC 5,^NO ROOM/$
MLF   DEF *+1
      ASC 1,^$

SIZE  EQU PAD       The characters on the pad.
PLACE EQU PAD+1     How far a listing has got.
ETEXT DEF PAD+2
EASK  DEF ASK
ETYPE DEF TYPE
RGET  DEF RING
RPUT  DEF RING

USER  NOP           The port being served,
PORT  NOP           and the same in bits 12 to 8.
NEWS  NOP
STAT  NOP           Points to 0 (logged off), 1 (on) or 2 (listing).
FULL  NOP
WORD  NOP
THIRD NOP
SINK  NOP
BYTE  NOP
UNITS NOP
HEARD NOP
WORK  NOP           Some port has news.
ASKED NOP
UNDER NOP           That request is under way.
REPLY NOP
CORE  NOP           The DMA address, while a transfer is under way.
WHERE NOP
FAIL  NOP
GRACE NOP
SAVED NOP

* A word for each port.
ENEWS DEF *+3
ESTAT DEF *+34
EFULL DEF *+65
      REP 96
      NOP
      END
